// Importing this module defines <voxlume-viewer>.
import type { Scene } from '../scene/schema.ts';
import { describeRecovery } from '../viewer/wording.ts';
import { ElementParts } from './element-parts.ts';
import { createViewer } from './index.ts';
import type { Viewer } from './types.ts';

const TAG = 'voxlume-viewer';
const ATTRIBUTES = ['src', 'series', 'labels', 'mode', 'preset', 'light'] as const;

/** What the element holds while it is in a page. */
interface Session {
  readonly parts: ElementParts;
  readonly starting: Promise<Viewer>;
  viewer?: Viewer;
  /** The scene that the source attributes gave, kept while they stay the same. */
  opened?: { readonly scan: string; readonly labels: string; readonly scene: Scene };
}

// A server that renders pages imports this module too, and has no elements.
const Base = ('HTMLElement' in globalThis ? HTMLElement : Object) as typeof HTMLElement;

/** Fires `load` when it shows what its attributes say, `change` when the scene changes, and `error`. */
export class VoxlumeViewerElement extends Base {
  static readonly observedAttributes: readonly string[] = ATTRIBUTES;

  /** The address of a volume or a scene file, or `sample:ID`. */
  declare src: string;
  /** Which of several volumes at `src` to show. */
  declare series: string;
  /** The address of a label map. */
  declare labels: string;
  /** One mode, or several parted by commas, each in a view of its own. */
  declare mode: string;
  declare preset: string;
  /** The name of a look of the light, which gives shadows and occlusion. */
  declare light: string;

  readonly #root = this.attachShadow({ mode: 'open' });
  #session?: Session;
  #updating?: AbortController;

  static {
    for (const name of ATTRIBUTES) {
      Object.defineProperty(this.prototype, name, {
        get(this: HTMLElement) {
          return this.getAttribute(name) ?? '';
        },
        set(this: HTMLElement, value?: string | null) {
          if (value) this.setAttribute(name, value);
          else this.removeAttribute(name);
        },
      });
    }
  }

  /** From the first `load` event until the element leaves the page. The element disposes it. */
  get viewer(): Viewer | undefined {
    return this.#session?.viewer;
  }

  connectedCallback(): void {
    // A property that was set before the element was defined would hide its attribute.
    for (const name of ATTRIBUTES.filter((own) => Object.hasOwn(this, own))) {
      const value = this[name];
      Reflect.deleteProperty(this, name);
      this[name] = value;
    }
    if (!this.#session) this.#schedule();
  }

  disconnectedCallback(): void {
    // An element that is only being moved is back by then, and keeps its picture.
    queueMicrotask(() => {
      if (!this.isConnected) this.#stop();
    });
  }

  attributeChangedCallback(_: string, before: string | null, now: string | null): void {
    if (before !== now) this.#schedule();
  }

  /** Attributes that are set together take effect together. */
  #schedule(): void {
    this.#updating?.abort();
    const { signal } = (this.#updating = new AbortController());
    queueMicrotask(() => {
      if (signal.aborted || !this.isConnected) return;
      if (!this.src) return this.#stop();
      const session = (this.#session ??= this.#start());
      this.#update(session, signal).catch((error: unknown) => {
        if (signal.aborted) return;
        // The host may have overtaken the element with a scene of its own.
        if ((error as Error).name === 'AbortError') session.parts.showMessage('');
        else this.#fail(session, error as Error);
      });
    });
  }

  #start(): Session {
    const parts = new ElementParts(this.#root);
    const starting = createViewer(parts.canvas).then((viewer) => {
      viewer.on('change', () => {
        parts.showWarnings(viewer.getWarnings());
        this.dispatchEvent(new Event('change'));
      });
      viewer.on('resolution', (resolutions) => {
        parts.showResolutions(resolutions);
        parts.showWarnings(viewer.getWarnings());
      });
      viewer.on('recovered', (recovery) => parts.showBriefly(describeRecovery(recovery)));
      viewer.on('error', (error) => this.#fail(session, error));
      return (session.viewer = viewer);
    });
    const session: Session = { parts, starting };
    return session;
  }

  async #update(session: Session, signal: AbortSignal): Promise<void> {
    const { parts, opened } = session;
    const [scan, labels] = [JSON.stringify([this.src, this.series]), this.labels];
    const isSameScan = opened?.scan === scan;
    const kept = isSameScan && opened.labels === labels ? opened.scene : undefined;
    if (!kept) parts.showMessage('Opening…');
    const [viewer, { sceneAt, withLook }] = await Promise.all([
      session.starting,
      import('./element-scene.ts'),
    ]);
    const scene = kept ?? (await sceneAt(this, signal));
    const camera = (isSameScan ? viewer.getScene()?.camera : undefined) ?? scene.camera;
    await viewer.setScene(withLook({ ...scene, camera }, this), {
      signal,
      onProgress: (stage, fraction) =>
        parts.showMessage(
          fraction > 0 && fraction < 1 ? `${stage} ${Math.floor(100 * fraction)}%` : `${stage}…`,
        ),
    });
    session.opened = { scan, labels, scene };
    if (signal.aborted) return;
    parts.showMessage('');
    this.dispatchEvent(new Event('load'));
  }

  #fail({ parts }: Session, error: Error): void {
    parts.showMessage(error.message, 'alert');
    this.dispatchEvent(new ErrorEvent('error', { error, message: error.message }));
  }

  #stop(): void {
    this.#updating?.abort();
    // A viewer that failed to start has been reported, and holds nothing.
    this.#session?.starting.then((viewer) => viewer.dispose()).catch(() => undefined);
    this.#session = undefined;
    this.#root.replaceChildren();
  }
}

if ('customElements' in globalThis && !customElements.get(TAG))
  customElements.define(TAG, VoxlumeViewerElement);

declare global {
  interface HTMLElementTagNameMap {
    'voxlume-viewer': VoxlumeViewerElement;
  }
}
