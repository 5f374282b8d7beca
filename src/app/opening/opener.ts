import type { InputFile } from '../../formats/reader.ts';
import { nameInAddress } from '../../formats/paths.ts';
import { UnknownFormatError } from '../../formats/unknown-format-error.ts';
import type { Scene, SceneMesh, Source } from '../../scene/schema.ts';
import { allSourcesOf, isUrl, meshSourcesOf, sourceKey, sourcesOf } from '../../scene/sources.ts';
import { Emitter } from '../../viewer/emitter.ts';
import type { Choice } from '../../viewer/scan-library.ts';
import { anySignal } from '../../viewer/waiting.ts';
import { Progress } from '../progress.ts';
import type { Workbench } from '../workbench.ts';
import { nameFiles } from './local-files.ts';
import { sampleOf } from './sample-sources.ts';

/** One attempt to open something. Every step rejects once it is cancelled or overtaken. */
export interface Attempt {
  readonly signal: AbortSignal;
  readonly onProgress: (stage: string, fraction: number) => void;
  /** Reads a source, asking for its series or raw layout if need be. Gives up to `most` chosen volumes. */
  load(source: Source, most?: number): Promise<Source[]>;
  /** Like `Viewer.open`. `yielding` cancels this step alone. */
  show(scene: Scene | (() => Scene), yielding?: AbortSignal): Promise<void>;
}

interface OpenerEvents {
  /** An attempt has begun, or the last one has ended. */
  busy: boolean;
}

/** Opens one thing at a time. Until an attempt succeeds, the open scan and its settings stay. */
export class Opener extends Emitter<OpenerEvents> {
  readonly workbench: Workbench;
  readonly progress = new Progress(() => this.#current?.abort());
  /** By source name, and by source key for a chosen series. They may name a patient, so they stay on screen. */
  readonly #titles = new Map<string, string>();
  #current?: AbortController;

  constructor(workbench: Workbench) {
    super();
    this.workbench = workbench;
  }

  /** Overtakes any earlier attempt, and reports a failure. */
  async run(task: (attempt: Attempt) => Promise<void>): Promise<void> {
    this.#current?.abort();
    const controller = (this.#current = new AbortController());
    const { signal } = controller;
    const attempt: Attempt = {
      signal,
      onProgress: (stage, fraction) => {
        if (this.#current === controller) this.progress.show(stage, fraction);
      },
      load: (source, most = 1) => this.#load(source, most, attempt),
      show: (scene, yielding) => this.#show(scene, { ...attempt, signal: anySignal(signal, yielding) }),
    };
    this.emit('busy', true);
    this.progress.show('Opening');
    try {
      await task(attempt);
    } catch (error) {
      if (!signal.aborted) this.workbench.report(error);
    }
    if (this.#current !== controller) return;
    this.#current = undefined;
    // This frees whatever was read and never shown.
    controller.abort();
    this.progress.hide();
    this.emit('busy', false);
  }

  addFiles(files: readonly InputFile[]): Source {
    const { name, title, paths } = nameFiles(files.map(({ path }) => path));
    const renamed = files.map(({ blob }, index) => ({ path: paths[index], blob }));
    const source = this.workbench.viewer.library.addFiles(name, renamed);
    this.#titles.set(source, title);
    return { source };
  }

  titleOf(source: Source): string {
    const address = isUrl(source) ? new URL(source.source) : undefined;
    return (
      this.#titles.get(sourceKey(source)) ??
      this.#titles.get(source.source) ??
      sampleOf(source)?.title ??
      (address ? nameInAddress(address) || address.host : 'Scan')
    );
  }

  meshTitleOf(mesh: SceneMesh): string {
    return mesh.name || this.titleOf(mesh);
  }

  async #load(source: Source, most: number, attempt: Attempt): Promise<Source[]> {
    const { library } = this.workbench.viewer;
    const { signal, onProgress } = attempt;
    let others: Source[] = [];
    const choose = async (choices: readonly Choice[]): Promise<string> => {
      const { chooseSeries } = await import('./series-chooser.ts');
      const chosen = await chooseSeries(choices, most, signal);
      for (const { id, description } of chosen)
        this.#titles.set(sourceKey({ ...source, series: id }), description);
      others = chosen.slice(1).map(({ id }) => ({ ...source, series: id }));
      return chosen[0].id;
    };
    try {
      const loaded = [await library.load(source, { signal, onProgress, choose })];
      for (const other of others) loaded.push(await library.load(other, { signal, onProgress }));
      return loaded;
    } catch (error) {
      if (!(error instanceof UnknownFormatError) || source.raw) throw error;
      const { askRawLayout } = await import('./raw-form.ts');
      return this.#load({ ...source, raw: await askRawLayout(error, signal) }, most, attempt);
    }
  }

  async #show(wanted: Scene | (() => Scene), { signal, onProgress }: Attempt): Promise<void> {
    // An attempt that was overtaken must not overtake in its turn.
    signal.throwIfAborted();
    const { viewer } = this.workbench;
    const scene = typeof wanted === 'function' ? wanted() : wanted;
    const before = new Set((viewer.scene ? allSourcesOf(viewer.scene) : []).map(sourceKey));
    const isNew = (source: Source): boolean => !before.has(sourceKey(source));
    const newMeshes = meshSourcesOf(scene).filter(isNew);
    const notices = newMeshes.length > 0 ? await import('./mesh-notices.ts') : undefined;
    signal.throwIfAborted();
    await viewer.open(wanted, { signal, onProgress });
    signal.throwIfAborted();
    if (isNew(scene.layers[0])) this.workbench.select({ view: 0, layer: 0, channel: 0, object: undefined });
    for (const source of sourcesOf(scene).filter(isNew)) {
      const { warnings } = viewer.library.scanOf(source).volume;
      if (warnings.length > 0)
        this.workbench.notify({ kind: 'warning', text: `${this.titleOf(source)}: ${warnings.join(' ')}` });
    }
    notices?.announceMeshes(this, newMeshes);
  }
}
