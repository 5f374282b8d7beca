import type { Sample } from '../../../datasets/catalogue.ts';
import type { InputFile } from '../../formats/reader.ts';
import { parseScene } from '../../scene/parse.ts';
import type { Scene, Source } from '../../scene/schema.ts';
import { InputError } from '../../volume/input-error.ts';
import { censusOf } from '../../volume/label-census.ts';
import type { Scan } from '../../volume/scan.ts';
import { withLayer } from '../edits.ts';
import { type StoredScene, loadScenes, storedFormOf } from '../keeping/storage.ts';
import type { Workbench } from '../workbench.ts';
import { overlap, placeOfLayer, sceneOfSources, withFurtherLayer, withLabelMap } from './layering.ts';
import { pickLocal } from './local-files.ts';
import { takeMeshAddresses } from './mesh-addresses.ts';
import type { Attempt, Opener } from './opener.ts';
import { sourcesOfSample } from './sample-sources.ts';
import { unlessEdited } from './unless-edited.ts';

/** What a volume becomes: the scan in place of the open one, a further layer, or the selected layer's labels. */
export type Role = 'scan' | 'layer' | 'labels';

const MOST_OPENED_TOGETHER = 4;

/** The ways to open something. None rejects: a failure becomes a notice. */
export class OpenCommands {
  readonly opener: Opener;
  readonly #workbench: Workbench;
  /** The scenes of earlier visits, by scan. */
  readonly #earlier = new Map(loadScenes().map((stored) => [stored.scan, stored]));

  constructor(opener: Opener) {
    this.opener = opener;
    this.#workbench = opener.workbench;
  }

  async pick(what: 'files' | 'folder', role: Role = 'scan'): Promise<void> {
    const files = await pickLocal(what);
    if (files.length > 0) await this.files(Promise.resolve(files), role);
  }

  async pickMeshes(): Promise<void> {
    const files = await pickLocal('files');
    if (files.length === 0) return;
    await this.opener.run(async (attempt) => {
      const { addMeshes } = await import('./meshes.ts');
      await addMeshes(
        this.opener,
        attempt,
        files.map((file) => this.opener.addFiles([file])),
      );
    });
  }

  pickSample(role: Role = 'scan'): void {
    import('./samples-dialog.ts').then(
      ({ showSamples }) => showSamples((sample) => void this.sample(sample, role)),
      (error: unknown) => this.#workbench.report(error),
    );
  }

  /** Scans and meshes, or files of settings: a scene, an exported picture, a transfer function or a label table. */
  files(pending: Promise<readonly InputFile[]>, role: Role = 'scan'): Promise<void> {
    return this.opener.run(async (attempt) => {
      const files = await pending;
      if (files.length === 0) throw new InputError('The folder is empty.');
      const { openSettings } = await import('./settings-files.ts');
      if (role === 'scan' && (await openSettings(this.opener, attempt, files))) return;
      await this.#readFiles(attempt, files, role);
    });
  }

  /** Several addresses are opened together, as dropped files are. */
  urls(urls: readonly string[]): Promise<void> {
    return this.opener.run(async (attempt) => {
      const { inputFromUrls } = await import('../../formats/url-input.ts');
      const { meshes, others } = takeMeshAddresses(urls);
      if (others.length === 1 && URL.canParse(others[0], location.href))
        return this.#readWith(attempt, { source: new URL(others[0], location.href).href }, 'scan', meshes);
      await this.#readFiles(attempt, (await inputFromUrls(others, attempt)).files, 'scan', meshes);
    });
  }

  sample(sample: Sample, role: Role = 'scan'): Promise<void> {
    return this.opener.run(async (attempt) => {
      const [scan, labels] = sourcesOfSample(sample) as [Source, Source?];
      if (role !== 'scan') return this.#read(attempt, scan, role);
      await attempt.load(scan);
      await this.#replace(attempt, { layers: [{ ...scan, labels }] });
    });
  }

  /** A source that is known already. Without a series, the user chooses one. */
  source(source: Source, role: Role): Promise<void> {
    return this.opener.run((attempt) => this.#read(attempt, source, role));
  }

  scene(read: (attempt: Attempt) => Scene | Promise<Scene>): Promise<void> {
    return this.opener.run(async (attempt) => {
      const { restoreScene } = await import('./restore.ts');
      await restoreScene(this.opener, attempt, await read(attempt));
    });
  }

  /** A scene that was asked for outranks the earlier settings of its scan, so those are only offered. */
  offerEarlier(): void {
    const earlier = this.#takeEarlier();
    if (earlier) this.#offer(earlier);
  }

  #offer(earlier: StoredScene): void {
    this.#workbench.notify({
      kind: 'info',
      text: 'You last saw this scan with other settings.',
      action: {
        label: 'Restore them',
        run: () => void this.opener.run((attempt) => this.#resume(attempt, earlier)),
      },
    });
  }

  async #readFiles(
    attempt: Attempt,
    files: readonly InputFile[],
    role: Role,
    addressed: readonly Source[] = [],
  ): Promise<void> {
    const { takeMeshes } = await import('./meshes.ts');
    const { meshes, others } = await takeMeshes(this.opener, files);
    await this.#readWith(attempt, others.length > 0 ? this.opener.addFiles(others) : undefined, role, [
      ...meshes,
      ...addressed,
    ]);
  }

  /** Meshes go with the scan that they came with, and else join the open scene. */
  async #readWith(
    attempt: Attempt,
    source: Source | undefined,
    role: Role,
    meshes: readonly Source[],
  ): Promise<void> {
    if (source && meshes.length === 0) return this.#read(attempt, source, role);
    const { addMeshes, loadMeshes } = await import('./meshes.ts');
    if (source && role === 'scan')
      return this.#read(attempt, source, role, await loadMeshes(this.opener, attempt, meshes));
    if (source) await this.#read(attempt, source, role);
    await addMeshes(this.opener, attempt, meshes);
  }

  async #read(attempt: Attempt, source: Source, role: Role, meshes: readonly Source[] = []): Promise<void> {
    const { viewer } = this.#workbench;
    const loaded = await attempt.load(source, role === 'scan' ? MOST_OPENED_TOGETHER : 1);
    const { scene } = viewer;
    if (role !== 'scan' && scene) return this.#add(attempt, scene, loaded[0], role);

    const { scanOf } = viewer.library;
    const scan = scanOf(loaded[0]);
    const next = { ...sceneOfSources(loaded, scanOf), ...(meshes.length > 0 && { meshes }) };
    const couldLabel = (under: Scan): boolean =>
      loaded.length === 1 && scan.kind === 'labels' && under.kind !== 'labels' && overlap(scan, under);
    let toLabel: Scene | undefined;
    await this.#replace(attempt, next, (last) => {
      toLabel = couldLabel(scanOf(last.layers[0])) ? last : undefined;
    });
    if (toLabel) this.#offerAsLabels(toLabel, loaded[0]);
  }

  /** Gives the open scan the settings that it had on an earlier visit. The meshes that are open stay. */
  async #resume(attempt: Attempt, { scan, scene }: StoredScene): Promise<void> {
    const { resumeScene } = await import('./restore.ts');
    await resumeScene(this.opener, attempt, withLayer(parseScene(scene), 0, { source: scan }));
  }

  /** The earlier settings of the open scan, unless they are the present ones. They are handed out once. */
  #takeEarlier(): StoredScene | undefined {
    const { scene, library } = this.#workbench.viewer;
    if (!scene) return undefined;
    const present = storedFormOf(scene, library.scanOf, library.meshOf);
    const earlier = this.#earlier.get(present.scan);
    this.#earlier.delete(present.scan);
    return JSON.stringify(earlier) === JSON.stringify(present) ? undefined : earlier;
  }

  /** `onLeaving` sees the open scene, for the last time with every edit that it has had. */
  async #replace(attempt: Attempt, scene: Scene, onLeaving?: (last: Scene) => void): Promise<void> {
    const { viewer } = this.#workbench;
    await attempt.show(() => {
      if (viewer.scene) onLeaving?.(viewer.scene);
      return scene;
    });
    const earlier = this.#takeEarlier();
    if (!earlier) return;
    const resume = (yielding: Attempt): Promise<void> => this.#resume(yielding, earlier);
    if (await unlessEdited(viewer, scene, attempt, resume)) {
      this.#workbench.notify({
        kind: 'info',
        text: 'Your last settings for this scan are back. Undo gives the defaults.',
      });
    } else this.#offer(earlier);
  }

  async #add(attempt: Attempt, scene: Scene, source: Source, role: 'layer' | 'labels'): Promise<void> {
    const workbench = this.#workbench;
    const { viewer } = workbench;
    const { scanOf } = viewer.library;
    const { layer } = workbench.selection;
    const isApart = !overlap(scanOf(source), scanOf(scene.layers[role === 'layer' ? 0 : layer]));
    // The census refuses what is no label map, even if no view shows labels yet.
    if (role === 'labels') censusOf(scanOf(source).volume);
    await attempt.show(() => {
      const now = viewer.scene ?? scene;
      return role === 'layer'
        ? withFurtherLayer(now, source)
        : withLabelMap(now, placeOfLayer(now, scene.layers[layer], layer), source, workbench.selection.view);
    });
    if (role === 'layer') workbench.select({ layer: (viewer.scene ?? scene).layers.length - 1 });
    if (isApart) {
      workbench.notify({
        kind: 'warning',
        text: `${this.opener.titleOf(source)} lies outside the scan. Volumes are placed by their own coordinates, and are not registered.`,
      });
    }
  }

  #offerAsLabels(scene: Scene, labels: Source): void {
    const run = (): void =>
      void this.opener.run((attempt) => attempt.show(withLabelMap(scene, 0, labels, 0)));
    this.#workbench.notify({
      kind: 'info',
      text: 'This is a label map.',
      action: { label: 'Show it on the scan before', run },
    });
  }
}
