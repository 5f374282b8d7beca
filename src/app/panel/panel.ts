import { ChevronRight } from 'lucide';
import { type Child, element, icon } from '../dom.ts';
import { Form } from '../form.ts';
import type { OpenCommands } from '../opening/commands.ts';
import { mountPresets, mountTransferEditor } from '../transfer/index.ts';
import { DISCLAIMER } from '../wording.ts';
import type { Workbench } from '../workbench.ts';
import { modeControls } from './modes.ts';

type Mount = (body: HTMLElement) => void | Promise<void>;

/** The settings beside the picture. They appear with the first scene. */
export function mountPanel(commands: OpenCommands, panel: HTMLElement): void {
  const { workbench } = commands.opener;
  const sections = element('div', { className: 'sections' });
  panel.append(sections, element('p', { className: 'disclaimer hint' }, DISCLAIMER));
  const stop = workbench.on('update', () => {
    if (!workbench.viewer.scene) return;
    stop();
    sections.append(...sectionsOf(commands));
  });
}

function sectionsOf(commands: OpenCommands): HTMLElement[] {
  const { workbench } = commands.opener;
  const withForm = (body: HTMLElement, build: (form: Form) => Child[]): void => {
    const form = new Form();
    body.append(...build(form).filter((child) => child !== false && child !== undefined));
    workbench.on('update', () => form.refresh());
  };
  const section = (title: string, mount: Mount, open = false): HTMLDetailsElement =>
    foldingSection(workbench, title, mount, open);
  const folded = (title: string, part: 'lighting' | 'camera' | 'cropping' | 'quality'): HTMLElement =>
    section(title, async (body) => {
      const { FOLDED } = await import('./folded/index.ts');
      withForm(body, (form) => FOLDED[part](workbench, form));
    });

  const objects = section('Objects', async (body) => {
    const { objectControls } = await import('./objects.ts');
    withForm(body, (form) => objectControls(workbench, form));
  });
  const layers = section('Scan and layers', async (body) => {
    const { layerControls } = await import('./layers.ts');
    withForm(body, (form) => layerControls(commands, form));
  });
  const { viewer } = workbench;
  unfoldWhen(workbench, objects, () => {
    objects.hidden = viewer.views[workbench.selection.view].mode !== 'two-level';
    return !objects.hidden;
  });
  unfoldWhen(workbench, layers, () => {
    const { scans } = viewer.views[0];
    return scans.length > 1 || scans[0].volume.frames.length > 1 || scans[0].volume.components > 1;
  });

  return [
    section('Mode', (body) => withForm(body, (form) => modeControls(workbench, form)), true),
    objects,
    section('Presets', (body) => mountPresets(workbench, body), true),
    section('Transfer function', (body) => mountTransferEditor(workbench, body), true),
    layers,
    folded('Shading and colour', 'lighting'),
    folded('Camera', 'camera'),
    folded('Crop and clip', 'cropping'),
    folded('Quality', 'quality'),
  ];
}

/** Its content is loaded and built when it is first unfolded. */
function foldingSection(
  workbench: Workbench,
  title: string,
  mount: Mount,
  open: boolean,
): HTMLDetailsElement {
  const body = element('div', { className: 'section-body' });
  const summary = element('summary', {}, icon(ChevronRight), element('h2', {}, title));
  const details = element('details', { className: 'section', open }, summary, body);
  const fill = async (): Promise<void> => mount(body);
  details.addEventListener('toggle', () => void fill().catch((error: unknown) => workbench.report(error)), {
    once: true,
  });
  return details;
}

/** Unfolds a section each time that it comes to matter. The user may fold it again. */
function unfoldWhen(workbench: Workbench, section: HTMLDetailsElement, matters: () => boolean): void {
  let mattered = false;
  function check(): void {
    const mattersNow = matters();
    if (mattersNow && !mattered) section.open = true;
    mattered = mattersNow;
  }
  check();
  workbench.on('update', check);
}
