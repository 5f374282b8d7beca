import { stat } from 'node:fs/promises';
import { bytesOf } from '../formats/bytes/source.ts';
import { printable, quoted } from '../formats/bytes/text.ts';
import { fitLook } from '../scene/fit-look.ts';
import { inherit, resolveOptics } from '../scene/optics.ts';
import type { Layer, OpticsSettings, Scene } from '../scene/schema.ts';
import { type ScanLookup, componentsOf, summaryOf } from '../scene/sources.ts';
import { PRESETS, presetNamed } from '../transfer/presets.ts';
import type { StoredLook } from '../transfer/stored-look.ts';
import { InputError } from '../volume/input-error.ts';
import { inputFromPath } from './open-path.ts';

/**
 * Gives the first layer a transfer function, and takes the views' own away. `nameOrFile` is a preset's name, a
 * file, or FILE#NAME. A file's other settings count where the scene has none. Warnings go to standard error.
 */
export async function withPreset(scene: Scene, scanOf: ScanLookup, nameOrFile: string): Promise<Scene> {
  const [layer] = scene.layers;
  const isPreset = PRESETS.some(({ name }) => name === nameOrFile);
  const look = isPreset ? undefined : await readLook(nameOrFile);
  if (!look) return withOptics(scene, { transferFunction: presetNamed(nameOrFile).name });

  for (const loss of look.losses ?? []) console.error(`warning: ${printable(`${look.name}: ${loss}`)}`);
  const scan = scanOf(layer);
  const field = summaryOf(scan, componentsOf(layer, scan)[0]);
  const firstMode = scene.views?.[0].mode ?? 'composite';
  const current = resolveOptics(layer, firstMode === 'two-level' ? 'composite' : firstMode, {
    field,
    isOverlay: false,
  });
  const { optics, mode, shading } = fitLook(look, current.transferFunction, field.profile);
  const changed = withOptics(scene, optics);
  return {
    ...changed,
    shading: scene.shading ?? shading,
    views:
      mode && !layer.objects ? (changed.views ?? [{}]).map((view) => inherit({ mode }, view)) : changed.views,
  };
}

function withOptics(scene: Scene, optics: OpticsSettings): Scene {
  const [first] = scene.layers;
  const layer = inherit<Partial<Layer>>(optics, first, {
    transferFunction: optics.transferFunction,
    channels: first.channels?.map((channel) => ({ ...channel, transferFunction: undefined })),
  });
  return {
    ...scene,
    layers: scene.layers.with(0, { ...layer, source: first.source }),
    views: scene.views?.map((view) => ({ ...view, transferFunction: undefined })),
  };
}

/** Undefined for a bare word that names no file: that is a misspelt preset. */
async function readLook(argument: string): Promise<StoredLook | undefined> {
  const [path, wanted] = await splitAtName(argument);
  const status = await stat(path).catch(() => undefined);
  if (!status && !/[./\\]/.test(path)) return undefined;
  if (status?.isDirectory()) throw new InputError(`${path}: It is a folder, not a transfer function.`);
  const [{ blob }] = (await inputFromPath(path)).files;
  const looks = await (
    await import('../transfer/files/index.ts')
  ).readTransferFile(new Blob([await bytesOf(blob)]), path);
  if (wanted === undefined && looks.length === 1) return looks[0];
  const look =
    looks.find(({ name }) => name === wanted) ??
    looks.find(({ name }) => name.toLowerCase() === wanted?.toLowerCase());
  if (look) return look;
  const problem =
    wanted === undefined ? `It holds ${looks.length} presets` : `It has no preset ${quoted(wanted)}`;
  const names = looks.map(({ name }) => quoted(name)).join(', ');
  throw new InputError(`${path}: ${problem}. Write FILE#NAME with one of ${names}.`);
}

/** A path and a preset's name may each hold a "#", so the longest path that exists wins. */
async function splitAtName(argument: string): Promise<[path: string, name?: string]> {
  const parts = argument.split('#');
  for (let count = parts.length; count > 1; count--) {
    const path = parts.slice(0, count).join('#');
    const exists = await stat(path).then(Boolean, () => false);
    if (exists) return [path, parts.slice(count).join('#') || undefined];
  }
  return [parts[0], parts.slice(1).join('#') || undefined];
}
