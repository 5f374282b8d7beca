import {
  CircleHelp,
  File,
  FileJson,
  Folder,
  FolderOpen,
  Image,
  Library,
  Link,
  PanelRight,
  Save,
  Share,
  Video,
} from 'lucide';
import { button, element, iconButton } from './dom.ts';
import { pickFiles } from './files.ts';
import { Form } from './form.ts';
import { mountUndo } from './keeping/undo.ts';
import { menuButton } from './menu.ts';
import type { OpenCommands } from './opening/commands.ts';
import { layoutSwitch } from './views/layout-switch.ts';

/** The row of commands across the top of the page. */
export function mountBar(commands: OpenCommands, bar: HTMLElement, panel: HTMLElement): void {
  const { opener } = commands;
  const { workbench } = opener;
  const form = new Form();
  const reporting = (task: Promise<unknown>): void =>
    void task.catch((error: unknown) => workbench.report(error));

  async function pickScene(): Promise<void> {
    const files = await pickFiles({ accept: '.json,.png' });
    if (files.length > 0) await commands.files(Promise.resolve([{ path: files[0].name, blob: files[0] }]));
  }
  const open = menuButton('Open', { shape: FolderOpen, className: 'quiet' }, () => [
    { label: 'Files…', shape: File, run: () => void commands.pick('files') },
    { label: 'Folder…', shape: Folder, run: () => void commands.pick('folder') },
    { label: 'Scene or exported picture…', shape: FileJson, run: () => void pickScene() },
  ]);

  const pictures = (): Promise<typeof import('./export/picture-dialog.ts')> =>
    import('./export/picture-dialog.ts');
  const sharing = (): Promise<typeof import('./keeping/share.ts')> => import('./keeping/share.ts');
  const exporting = menuButton('Export', { shape: Share, className: 'primary' }, () => [
    {
      label: 'Picture…',
      shape: Image,
      run: () => reporting(pictures().then((module) => module.showPictureDialog(workbench))),
    },
    {
      label: 'Turntable video…',
      shape: Video,
      run: () =>
        reporting(import('./export/video-dialog.ts').then((module) => module.showVideoDialog(workbench))),
    },
    {
      label: 'Save scene',
      shape: Save,
      run: () => reporting(sharing().then((module) => module.saveScene(workbench))),
    },
    {
      label: 'Link…',
      shape: Link,
      run: () => reporting(sharing().then((module) => module.showLink(workbench))),
    },
  ]);

  const title = element('p', { className: 'scan-title' });
  const needingScene = [layoutSwitch(workbench, form), exporting];
  form.watch(() => {
    const { scene } = workbench.viewer;
    const text = scene ? opener.titleOf(scene.layers[0]) : '';
    if (title.textContent !== text) title.textContent = title.title = text;
    for (const part of needingScene) part.inert = !scene;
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
    needingScene[0],
    element('span', { className: 'spacer' }),
    ...mountUndo(opener),
    iconButton(CircleHelp, 'Help', () => reporting(import('./help.ts').then(({ showHelp }) => showHelp()))),
    panelToggle,
    exporting,
  );
}
