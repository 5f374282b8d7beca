import { ChevronRight } from 'lucide';
import { type Child, element, icon, present } from '../dom.ts';
import { Form } from '../form.ts';
import type { OpenCommands } from '../opening/commands.ts';
import { mountPresets, mountTransferEditor } from '../transfer/index.ts';
import { DISCLAIMER } from '../wording.ts';
import type { Workbench } from '../workbench.ts';
import { modeControls } from './modes.ts';
import { selectedIn } from './selected.ts';
import { type Tab, tabbed } from './tabs.ts';

type Build = (form: Form) => Child[];
type Refresh = 'update' | 'settings';

/** The settings beside the picture. They appear with the first scene, and each part loads when it is first shown. */
export function mountPanel(commands: OpenCommands, panel: HTMLElement): void {
  const { workbench } = commands.opener;
  panel.append(element('p', { className: 'disclaimer hint' }, DISCLAIMER));
  const stop = workbench.on('update', () => {
    if (!workbench.viewer.scene) return;
    stop();
    panel.prepend(...tabbed(tabsOf(commands)));
  });
}

function tabsOf(commands: OpenCommands): Tab[] {
  const { workbench } = commands.opener;
  const layers = async (): Promise<Build> => {
    const { layerControls } = await import('./layers.ts');
    return (form) => layerControls(commands, form);
  };
  const meshes = async (): Promise<Build> => {
    const { meshControls } = await import('./meshes.ts');
    return (form) => meshControls(commands, form);
  };
  const advanced = (
    title: string,
    part: 'lighting' | 'camera' | 'cropping' | 'quality',
    open = false,
  ): HTMLElement =>
    section(title, open, (body) =>
      fillLater(
        workbench,
        body,
        async () => {
          const { ADVANCED } = await import('./advanced/index.ts');
          return (form) => ADVANCED[part](workbench, form);
        },
        part === 'camera' ? 'update' : 'settings',
      ),
    );
  return [
    { title: 'Look', fill: (page) => page.append(...lookSections(workbench)) },
    {
      title: 'Layers',
      fill: (page) => {
        fillLater(workbench, page.appendChild(plainSection()), layers);
        page.append(section('Meshes', true, (body) => fillLater(workbench, body, meshes)));
      },
    },
    {
      title: 'Advanced',
      fill: (page) =>
        page.append(
          advanced('Shading and colour', 'lighting', true),
          advanced('Camera', 'camera'),
          advanced('Crop and clip', 'cropping'),
          advanced('Quality', 'quality'),
        ),
    },
  ];
}

function lookSections(workbench: Workbench): HTMLElement[] {
  const modes = plainSection();
  fill(workbench, modes, (form) => modeControls(workbench, form));
  const objects = section('Objects', false, (body) =>
    fillLater(workbench, body, async () => {
      const { objectControls } = await import('./objects/index.ts');
      return (form) => objectControls(workbench, form);
    }),
  );
  objects.hidden = true;
  function showObjects(): void {
    const isTwoLevel = selectedIn(workbench).drawn.mode === 'two-level';
    if (isTwoLevel && objects.hidden) objects.open = true;
    objects.hidden = !isTwoLevel;
  }
  showObjects();
  workbench.on('settings', showObjects);
  return [
    modes,
    objects,
    section('Light', true, (body) =>
      fillLater(workbench, body, async () => {
        const { lightControls } = await import('./light/index.ts');
        return (form) => lightControls(workbench, form);
      }),
    ),
    section('Presets', true, (body) => mountPresets(workbench, body)),
    section('Transfer function', true, (body) => mountTransferEditor(workbench, body)),
  ];
}

const plainSection = (): HTMLElement => element('div', { className: 'section section-body plain' });

/** `mount` is called when it is first unfolded. */
function section(title: string, open: boolean, mount: (body: HTMLElement) => void): HTMLDetailsElement {
  const body = element('div', { className: 'section-body' });
  const summary = element('summary', {}, icon(ChevronRight), element('h2', {}, title));
  const details = element('details', { className: 'section', open }, summary, body);
  details.addEventListener('toggle', () => mount(body), { once: true });
  return details;
}

function fill(workbench: Workbench, body: HTMLElement, build: Build, event: Refresh = 'settings'): void {
  const form = new Form();
  body.append(...present(build(form)));
  workbench.on(event, () => form.refresh());
}

function fillLater(
  workbench: Workbench,
  body: HTMLElement,
  load: () => Promise<Build>,
  event?: Refresh,
): void {
  load()
    .then((build) => fill(workbench, body, build, event))
    .catch((error: unknown) => workbench.report(error));
}
