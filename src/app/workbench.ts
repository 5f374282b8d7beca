import { differsOnlyInCameras } from '../scene/camera.ts';
import type { Scene } from '../scene/schema.ts';
import { Emitter } from '../viewer/emitter.ts';
import type { Viewer } from '../viewer/viewer.ts';

/** What the controls act on. Every index is valid for the open scene. */
export interface Selection {
  readonly view: number;
  readonly layer: number;
  /** Of a layer with several independent components. */
  readonly channel: number;
  /** Of the layer's objects, in a two-level view. */
  readonly object?: number;
}

/** What a click or drag in a view does. */
export type Tool = 'navigate' | 'window' | 'pick-tissue' | 'crop' | 'distance' | 'angle';

export interface Notice {
  readonly kind: 'error' | 'warning' | 'info';
  readonly text: string;
  /** A button in the notice. */
  readonly action?: { readonly label: string; run(): void };
}

interface WorkbenchEvents {
  /** The scene, its scans, the selection or the tool has changed. */
  update: undefined;
  /** The same, but a moving camera counts only once it rests. For controls that do not show it. */
  settings: undefined;
  notice: Notice;
}

const CAMERA_REST_MILLISECONDS = 100;

/** What the parts of the page share. They talk to each other only through it. */
export class Workbench extends Emitter<WorkbenchEvents> {
  readonly viewer: Viewer;
  #selection: Selection = { view: 0, layer: 0, channel: 0 };
  #tool: Tool = 'navigate';
  #lastScene?: Scene;
  #cameraRest?: ReturnType<typeof setTimeout>;

  constructor(viewer: Viewer) {
    super();
    this.viewer = viewer;
    viewer.on('change', (scene) => this.#follow(scene));
    viewer.on('resolution', () => this.select({}));
    viewer.on('warning', (text) => this.notify({ kind: 'warning', text }));
    viewer.on('error', (error) => this.report(error));
  }

  get selection(): Selection {
    return this.#selection;
  }

  select(change: Partial<Selection>): void {
    const { view, layer, channel, object } = { ...this.#selection, ...change };
    const { views } = this.viewer;
    const within = (index: number, count = 0): number => (index < count ? index : 0);
    const shown = views.at(within(view, views.length));
    const validLayer = within(layer, shown?.scans.length);
    const objects =
      shown?.mode === 'two-level' ? shown.channels.find((other) => other.layer === validLayer)?.objects : [];
    this.#selection = {
      view: within(view, views.length),
      layer: validLayer,
      channel: within(channel, shown?.scans[validLayer].volume.components),
      object: object !== undefined && object < (objects?.length ?? 0) ? object : undefined,
    };
    this.#announce();
  }

  /** True from a change of nothing but a camera until `settings` is emitted. */
  get isCameraMoving(): boolean {
    return this.#cameraRest !== undefined;
  }

  get tool(): Tool {
    return this.#tool;
  }

  set tool(tool: Tool) {
    this.#tool = tool;
    this.#announce();
  }

  /** Changes the open scene. A change that cannot be used is reported, and the scene stays. */
  edit(change: (scene: Scene) => Scene): void {
    const { scene } = this.viewer;
    try {
      if (scene) this.viewer.setScene(change(scene));
    } catch (error) {
      this.report(error);
    }
  }

  notify(notice: Notice): void {
    this.emit('notice', notice);
  }

  /** Cancelling is the user's own doing and needs no message. */
  report(error: unknown): void {
    if (error instanceof DOMException && error.name === 'AbortError') return;
    this.notify({ kind: 'error', text: error instanceof Error ? error.message : String(error) });
  }

  #follow(scene: Scene): void {
    const last = this.#lastScene;
    this.#lastScene = scene;
    if (!last || !differsOnlyInCameras(last, scene)) return this.select({});
    clearTimeout(this.#cameraRest);
    this.#cameraRest = setTimeout(() => this.#announce(), CAMERA_REST_MILLISECONDS);
    this.emit('update', undefined);
  }

  #announce(): void {
    clearTimeout(this.#cameraRest);
    this.#cameraRest = undefined;
    this.emit('update', undefined);
    this.emit('settings', undefined);
  }
}
