import type { Picture } from '../../../render/render-picture.ts';
import { clamp } from '../../../volume/geometry.ts';
import type { Workbench } from '../../workbench.ts';
import { type AnyLook, sceneOfLook } from '../model/looks.ts';
import { type Target, chosenTarget, shownOn } from '../model/target.ts';

/** How long the scene must rest before thumbnails take the GPU. */
const REST_MILLISECONDS = 300;
const LARGEST_SIDE = 256;

/** Along each side. With fewer, thin ribs and vessels break up into specks. */
const LEAST_RAYS_PER_PIXEL = 2;

/** Draws looks of the chosen field on canvases: one at a time, while they are in sight and nothing else is drawn. */
export class Thumbnails {
  readonly #workbench: Workbench;
  readonly #looks = new Map<HTMLCanvasElement, AnyLook>();
  readonly #inSight = new Set<Element>();
  readonly #sight = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries)
      this.#inSight[isIntersecting ? 'add' : 'delete'](target);
    this.#schedule();
  });

  /** By the field's profile, so that pictures go when their scan does; then by look. */
  readonly #cache = new WeakMap<object, Map<string, Picture | undefined>>();
  readonly #painted = new WeakMap<HTMLCanvasElement, Picture | undefined>();
  #run?: AbortController;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(workbench: Workbench) {
    this.#workbench = workbench;
    const interrupt = (): void => {
      this.#run?.abort();
      this.#schedule();
    };
    workbench.on('update', interrupt);
    workbench.viewer.on('resize', interrupt);
    workbench.viewer.canvas.addEventListener('pointerdown', interrupt);
  }

  add(canvas: HTMLCanvasElement, look: AnyLook): void {
    this.#looks.set(canvas, look);
    this.#sight.observe(canvas);
  }

  remove(canvas: HTMLCanvasElement): void {
    this.#looks.delete(canvas);
    this.#inSight.delete(canvas);
    this.#sight.unobserve(canvas);
  }

  #target(): Target | undefined {
    const shown = shownOn(this.#workbench);
    return shown && chosenTarget(shown, this.#workbench.selection);
  }

  #picturesOf({ field }: Target): Map<string, Picture | undefined> {
    const pictures = this.#cache.get(field.profile) ?? new Map<string, Picture | undefined>();
    this.#cache.set(field.profile, pictures);
    return pictures;
  }

  #schedule(): void {
    this.#paint();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#drawMissing(), REST_MILLISECONDS);
  }

  /** A picture of another scan is wiped at once. */
  #paint(): void {
    const target = this.#target();
    const pictures = target && this.#picturesOf(target);
    for (const [canvas, look] of this.#looks) {
      const picture = pictures?.get(keyOf(look));
      if (picture === this.#painted.get(canvas)) continue;
      this.#painted.set(canvas, picture);
      canvas.width = canvas.height = picture?.width ?? 1;
      canvas.classList.toggle('drawn', picture !== undefined);
      if (picture) canvas.getContext('2d')?.putImageData(new ImageData(picture.data, picture.width), 0, 0);
    }
  }

  async #drawMissing(): Promise<void> {
    if (this.#run) return;
    const { signal } = (this.#run = new AbortController());
    await this.#workbench.viewer.settled();
    while (!signal.aborted && (await this.#drawNext(signal))) this.#paint();
    this.#run = undefined;
    if (signal.aborted) this.#schedule();
  }

  /** False if there is nothing to draw. */
  async #drawNext(signal: AbortSignal): Promise<boolean> {
    const target = this.#target();
    if (!target) return false;
    const pictures = this.#picturesOf(target);
    const next = [...this.#looks].find(
      ([canvas, look]) => this.#inSight.has(canvas) && !pictures.has(keyOf(look)),
    );
    if (!next) return false;
    const [canvas, look] = next;
    const side = clamp(
      Math.round(canvas.clientWidth * Math.max(devicePixelRatio, LEAST_RAYS_PER_PIXEL)),
      1,
      LARGEST_SIDE,
    );
    try {
      pictures.set(
        keyOf(look),
        await this.#workbench.viewer.render(
          { width: side, height: side },
          { scene: sceneOfLook(target, look), signal, detail: false },
        ),
      );
    } catch {
      // A look that cannot be drawn stays blank. Its error is reported if the user chooses it.
      if (!signal.aborted) pictures.set(keyOf(look), undefined);
    }
    return true;
  }
}

const keys = new WeakMap<AnyLook, string>();

/** Equal for looks that draw the same, so that renaming one keeps its picture. */
function keyOf(look: AnyLook): string {
  const key = keys.get(look) ?? ('fit' in look ? look.name : JSON.stringify({ ...look, name: '' }));
  keys.set(look, key);
  return key;
}
