import { parseScene } from '../scene/parse.ts';
import type { Scene, View } from '../scene/schema.ts';
import { sourceKey, sourcesOf } from '../scene/sources.ts';
import { originInMemory } from '../viewer/origin.ts';
import type { Resolution } from '../viewer/resolution.ts';
import type { Holding, Stock } from '../viewer/stock.ts';
import { detailWarningsOf } from '../viewer/wording.ts';
import { InputError } from '../volume/input-error.ts';
import type { Scan } from '../volume/scan.ts';
import type { SceneOptions, Volume } from './types.ts';
import { scanBehind } from './volume-handle.ts';

export interface SceneRequest {
  readonly scene: Scene;
  /** What need not be read. */
  readonly atHand: Stock;
}

/** The source of a volume that is given in place of a scene. */
const LONE_VOLUME = 'volume';

const holdingsOfScans = new WeakMap<Scan, Holding>();

/** Checks what the host gave, and finds its sources among the host's volumes and then in what is `held`. */
export function requestOf(given: Scene | Volume, { volumes }: SceneOptions, held: Stock): SceneRequest {
  const isVolume = scanBehind(given) !== undefined;
  const scene = isVolume ? { layers: [{ source: LONE_VOLUME }] } : parseScene(given);
  const named = new Map<string, unknown>(isVolume ? [[LONE_VOLUME, given]] : Object.entries(volumes ?? {}));
  const holdings = new Map(held.holdings);
  for (const source of sourcesOf(scene).filter((each) => named.has(each.source))) {
    const scan = scanBehind(named.get(source.source));
    if (!scan)
      throw new InputError(`The volume "${source.source}" was not made by readVolume or createVolume.`);
    const holding = holdingOf(scan);
    // What is held may be a copy of it that was reduced to fit.
    if (holdings.get(sourceKey(source))?.origin !== holding.origin) holdings.set(sourceKey(source), holding);
  }
  return { scene, atHand: { ...held, holdings } };
}

/**
 * A requested scene with the moves that took the cameras from `before` to `now` while it was read. A request
 * that sets another camera, or is of another scan, outranks them.
 */
export function withCameraMoves(scene: Scene, before?: Scene, now?: Scene): Scene {
  if (!before || !now || now === before || sourceKey(scene.layers[0]) !== sourceKey(before.layers[0]))
    return scene;
  const moved = <Owner extends Scene | View>(own: Owner, from?: Owner, to?: Owner): Owner =>
    to?.camera && cameraKey(own) === cameraKey(from) ? { ...own, camera: to.camera } : own;
  const views = scene.views?.map((view, index) => moved(view, before.views?.[index], now.views?.[index]));
  return { ...moved(scene, before, now), ...(views && { views }) };
}

/** Parsing a scene may put a camera's fields in another order. */
function cameraKey({ camera }: Scene | View = {}): string {
  return JSON.stringify(camera ?? null, Object.keys(camera ?? {}).sort());
}

export function warningsOf({ holdings, meshes }: Stock, resolutions: readonly Resolution[]): string[] {
  const owners = [...Array.from(holdings.values(), ({ scan }) => scan.volume), ...meshes.values()];
  return [...new Set([...owners.flatMap(({ warnings = [] }) => warnings), ...detailWarningsOf(resolutions)])];
}

/** A host's volume is its own source, even if it was read as a part of a file. */
function holdingOf(given: Scan): Holding {
  const scan = { ...given, volume: { ...given.volume, whole: undefined } };
  const holding = holdingsOfScans.get(given) ?? { scan, origin: originInMemory(scan) };
  holdingsOfScans.set(given, holding);
  return holding;
}
