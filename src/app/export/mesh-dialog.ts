import { Download, Plus } from 'lucide';
import type { ReadOptions } from '../../formats/reader.ts';
import type { MeshFormat } from '../../mesh/write/write-mesh.ts';
import type { MeshSpace } from '../../volume/mesh.ts';
import { actions, showDialog } from '../dialog.ts';
import { button, element } from '../dom.ts';
import { saveFile } from '../files.ts';
import { Form } from '../form.ts';
import { withMeshes } from '../opening/meshes.ts';
import { Progress } from '../progress.ts';
import { brief } from '../wording.ts';
import type { Workbench } from '../workbench.ts';
import { type Outcome, surfaceChoices } from './mesh-choices.ts';
import { writeInWorker } from './mesh-tasks.ts';
import './mesh-dialog.css';

/** A slider that is still moving starts no work. */
const REST_MILLISECONDS = 250;

const FORMAT_HINTS: Record<MeshFormat, string> = {
  stl: 'For printing. Few programs show its colours.',
  ply: "Smaller, with each label's colour and number.",
  glb: 'For 3D viewers and the web: each label is a named, coloured object.',
};

export function showMeshDialog(workbench: Workbench): void {
  if (workbench.viewer.scene) new MeshDialog(workbench).update();
}

/** Makes the surface anew whenever a choice changes, so that its size is known before it is saved. */
class MeshDialog {
  readonly #dialog: HTMLDialogElement;
  readonly #extract: (options: ReadOptions) => Promise<Outcome>;
  readonly #progress = new Progress(() => {
    this.#stop();
    this.#facts.textContent = 'Stopped. Saving starts it again.';
  });
  readonly #facts = element('p', { role: 'status' });
  readonly #warnings = element('p', { className: 'hint warning', hidden: true });
  readonly #fault = element('p', { className: 'error', role: 'alert', hidden: true });
  #job = new AbortController();
  /** Of the present choices. */
  #outcome?: Promise<Outcome>;
  #isWriting = false;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(workbench: Workbench) {
    const { viewer } = workbench;
    const form = new Form();
    const choices = surfaceChoices(workbench, form, () => {
      this.#stop();
      this.#progress.show('Extracting');
      this.#timer = setTimeout(() => this.update(), REST_MILLISECONDS);
    });
    this.#extract = (options) => choices.extract(options);

    let format: MeshFormat = 'stl';
    let space: MeshSpace = 'ras';
    const hint = element('p', { className: 'hint' });
    form.watch(() => (hint.textContent = FORMAT_HINTS[format]));
    const save = (): void => this.#finish(format, space, (blob) => saveFile(`voxlume.${format}`, blob));
    const add = (): void =>
      this.#finish('glb', 'ras', (blob, { title }, options) => {
        const source = viewer.library.addFiles('voxlume.glb', [{ path: 'voxlume.glb', blob }]);
        return viewer.open(() => withMeshes(viewer.scene, [{ source, name: title }]), options);
      });
    this.#dialog = showDialog(
      'Export a surface',
      element(
        'div',
        { className: 'stack' },
        ...choices.controls,
        form.buttons<MeshSpace>('Coordinates', { get: () => space, set: (value) => (space = value) }, [
          ['ras', 'RAS'],
          ['lps', 'LPS'],
        ]),
        form.buttons<MeshFormat>('Format', { get: () => format, set: (value) => (format = value) }, [
          ['stl', 'STL'],
          ['ply', 'PLY'],
          ['glb', 'GLB'],
        ]),
        hint,
      ),
      element(
        'div',
        { className: 'stack mesh-outcome' },
        this.#facts,
        this.#warnings,
        this.#fault,
        this.#progress.element,
      ),
      actions(
        button('Add to scene', add, { shape: Plus }),
        button('Save', save, { shape: Download, className: 'primary', autofocus: true }),
      ),
    );
    this.#dialog.addEventListener('close', () => this.#stop());
  }

  update(): void {
    void this.#watched((options) => this.#made(options));
  }

  #made(options: ReadOptions): Promise<Outcome> {
    return (this.#outcome ??= this.#extract(options).then((outcome) => {
      const { triangles, volume, area, warnings } = outcome;
      this.#facts.textContent = `${triangles.toLocaleString('en')} triangles · ${brief(volume / 1000, 4)} ml · ${brief(area / 100, 4)} cm²`;
      this.#warnings.textContent = warnings.join(' ');
      this.#warnings.hidden = warnings.length === 0;
      return outcome;
    }));
  }

  /** Waits for the surface if it is not ready. */
  #finish(
    format: MeshFormat,
    space: MeshSpace,
    use: (file: Blob, outcome: Outcome, options: ReadOptions) => void | Promise<void>,
  ): void {
    if (this.#isWriting) return;
    this.#isWriting = true;
    const hasSeenWarnings = !this.#warnings.hidden;
    void this.#watched(async (options) => {
      const outcome = await this.#made(options);
      this.#progress.show('Writing');
      await use(
        await writeInWorker({ surfaces: outcome.surfaces, format, space }, options),
        outcome,
        options,
      );
      // A warning that came only after the click must still be read.
      if (hasSeenWarnings || outcome.warnings.length === 0) this.#dialog.close();
    }).finally(() => (this.#isWriting = false));
  }

  async #watched(task: (options: ReadOptions) => Promise<unknown>): Promise<void> {
    const { signal } = this.#job;
    clearTimeout(this.#timer);
    this.#fault.hidden = true;
    if (!this.#outcome) {
      this.#facts.textContent = '';
      this.#progress.show('Extracting');
    }
    try {
      await task({ signal, onProgress: (stage, fraction) => this.#progress.show(stage, fraction) });
    } catch (error) {
      if (signal.aborted) return;
      this.#outcome = undefined;
      this.#fault.textContent = error instanceof Error ? error.message : String(error);
      this.#fault.hidden = false;
    }
    this.#progress.hide();
  }

  #stop(): void {
    clearTimeout(this.#timer);
    this.#job.abort();
    this.#job = new AbortController();
    this.#outcome = undefined;
    this.#facts.textContent = '';
    this.#fault.hidden = true;
    this.#progress.hide();
  }
}
