import { dirname, isAbsolute, join } from 'node:path';
import { printable } from '../formats/bytes/text.ts';
import { parseSceneText } from '../scene/parse.ts';
import type { Scene, Source } from '../scene/schema.ts';
import {
  type ScanLookup,
  isUrl,
  lookUpIn,
  mapSources,
  sampleIdOf,
  sourceKey,
  sourcesOf,
} from '../scene/sources.ts';
import { type Scan, analyse } from '../volume/scan.ts';
import type { Volume } from '../volume/volume.ts';
import { type InputFlags, chooseVolume, sourceOf } from './input-options.ts';
import { inputFromPath } from './open-path.ts';

/** A scene file with its paths made good from here, or the plain scene of the volume at `path`. */
export async function readScene(path: string, flags: InputFlags): Promise<Scene> {
  if (!/\.json$/i.test(path) || path.endsWith('zarr.json')) {
    return { layers: [sourceOf(path, flags)] };
  }
  const [file] = (await inputFromPath(path)).files;
  return mapSources(parseSceneText(await file.blob.text()), (source) => {
    const isRelative = !isUrl(source) && sampleIdOf(source) === undefined && !isAbsolute(source.source);
    return isRelative ? join(dirname(path), source.source) : source.source;
  });
}

/** Warnings go to standard error. */
export async function readScans(scene: Scene): Promise<ScanLookup> {
  const scans = new Map<string, Scan>();
  for (const source of sourcesOf(scene)) {
    const volume = await readSource(source);
    for (const warning of volume.warnings) console.error(`warning: ${printable(warning)}`);
    scans.set(sourceKey(source), analyse(volume));
  }
  return lookUpIn(scans);
}

async function readSource(source: Source): Promise<Volume> {
  const sample = sampleIdOf(source);
  if (sample !== undefined) return (await import('../viewer/open-sample.ts')).openSample(sample, {});
  return (await chooseVolume(source)).chosen.read({});
}
