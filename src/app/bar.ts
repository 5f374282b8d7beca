import { CircleHelp, File, FileJson, Folder, FolderOpen, Library, PanelRight } from 'lucide';
import { button, element, iconButton } from './dom.ts';
import { exportMenu } from './export/menu.ts';
import { pickFiles } from './files.ts';
import { Form } from './form.ts';
import { showHelp } from './help.ts';
import { mountUndo } from './keeping/undo.ts';
import { menuButton } from './menu.ts';
import type { OpenCommands } from './opening/commands.ts';
import { layoutSwitch } from './views/layout-switch.ts';

/** The row of commands across the top of the page. */
export function mountBar(commands: OpenCommands, bar: HTMLElement, panel: HTMLElement): void {
  const { opener } = commands;
  const { workbench } = opener;
  const form = new Form();
  async function pickScene(): Promise<void> {
    const files = await pickFiles({ accept: '.json,.png' });
    if (files.length > 0) await commands.files(Promise.resolve([{ path: files[0].name, blob: files[0] }]));
  }
  const open = menuButton('Open', { shape: FolderOpen, className: 'quiet' }, () => [
    { label: 'Files…', shape: File, run: () => void commands.pick('files') },
    { label: 'Folder…', shape: Folder, run: () => void commands.pick('folder') },
    { label: 'Scene or exported picture…', shape: FileJson, run: () => void pickScene() },
  ]);

  const title = element('p', { className: 'scan-title' });
  const [layouts, exporting] = [layoutSwitch(workbench, form), exportMenu(workbench)];
  form.watch(() => {
    const { scene } = workbench.viewer;
    const text = scene ? opener.titleOf(scene.layers[0]) : '';
    if (title.textContent !== text) title.textContent = title.title = text;
    layouts.inert = exporting.inert = !scene;
  });
  workbench.on('update', () => form.refresh());

  const panelToggle = iconButton(PanelRight, 'Show or hide the settings', () => {
    panel.hidden = !panel.hidden;
    panelToggle.ariaExpanded = String(!panel.hidden);
  });
  panelToggle.ariaExpanded = 'true';

  bar.append(
    open,
    button('Samples', () => commands.pickSample(), {
      shape: Library,
      className: 'quiet',
      ariaLabel: 'Samples',
    }),
    title,
    layouts,
    element('span', { className: 'spacer' }),
    ...mountUndo(opener),
    iconButton(CircleHelp, 'Help', showHelp),
    panelToggle,
    exporting,
  );
}
