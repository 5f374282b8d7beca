import { parseScene } from '../scene/parse.ts';
import type { Scene } from '../scene/schema.ts';
import { sourceKey, sourcesOf } from '../scene/sources.ts';
import { InputError } from '../volume/input-error.ts';
import type { Scan } from '../volume/scan.ts';
import { SourceReader } from './source-reader.ts';
import type { SceneOptions, TaskOptions, Volume } from './types.ts';
import { scanBehind } from './volume-handle.ts';

/** Under their `sourceKey`. */
export type Scans = ReadonlyMap<string, Scan>;

export interface SceneRequest {
  readonly scene: Scene;
  /** Those that are at hand. */
  readonly scans: Scans;
}

/** The source of a volume that is given in place of a scene. */
const LONE_VOLUME = 'volume';

/** Checks what the host gave, and finds its sources among the host's volumes and then among the `held` scans. */
export function requestOf(given: Scene | Volume, { volumes }: SceneOptions, held: Scans): SceneRequest {
  const isVolume = scanBehind(given) !== undefined;
  const scene = isVolume ? { layers: [{ source: LONE_VOLUME }] } : parseScene(given);
  const named = new Map<string, unknown>(isVolume ? [[LONE_VOLUME, given]] : Object.entries(volumes ?? {}));
  const scans = new Map<string, Scan>();
  for (const source of sourcesOf(scene)) {
    const isNamed = named.has(source.source);
    const scan = isNamed ? scanBehind(named.get(source.source)) : held.get(sourceKey(source));
    if (scan) scans.set(sourceKey(source), scan);
    else if (isNamed)
      throw new InputError(`The volume "${source.source}" was not made by readVolume or createVolume.`);
  }
  return { scene, scans };
}

/** All of the request's scans, with those that were not at hand read. */
export async function scansOf({ scene, scans }: SceneRequest, options: TaskOptions): Promise<Scans> {
  const all = new Map(scans);
  const reader = new SourceReader(options);
  try {
    for (const source of sourcesOf(scene))
      if (!all.has(sourceKey(source))) all.set(sourceKey(source), (await reader.read(source)).scan);
  } finally {
    reader.close();
  }
  return all;
}

export function warningsOf(scans: Scans): string[] {
  return [...new Set([...scans.values()].flatMap(({ volume }) => volume.warnings))];
}
