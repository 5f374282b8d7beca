import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { headPhantom } from '../datasets/head/head.ts';
import { ARTERIES, VEINS } from '../datasets/head/tissues.ts';
import { findVolumes } from '../src/formats/find-volumes.ts';
import { inputFromFiles } from '../src/formats/input.ts';
import { clamp } from '../src/volume/geometry.ts';
import type { Volume } from '../src/volume/volume.ts';
import { writeNifti } from '../test/support/nifti-writer.ts';
import { SERVED } from './laboratory.ts';
import type { StoredVolume } from './protocol.ts';

export const CORPUS = process.env.VOXLUME_CORPUS;

const FOLDER = `${SERVED}/scans`;
const VESSELS = [ARTERIES.label, VEINS.label];

/** What stands in for each scan without the corpus: a value from the head phantom's HU and label. */
const STAND_INS = {
  ct_skull_phantom: (hu) => hu,
  cta_head_avm: (hu, label) => (VESSELS.includes(label) ? hu : 0),
  mr_t1_head: (hu) => (hu > 500 ? 0 : clamp(2 * (hu + 120), 0, 512)),
  ct_abdomen: (hu) => hu,
  ct_abdomen_labels: (_, label) => label,
} satisfies Record<string, (hu: number, label: number) => number>;

export type ScanName = keyof typeof STAND_INS;

let phantom: readonly [ct: Volume, labels: Volume] | undefined;

export async function readScan(name: ScanName): Promise<Volume> {
  if (!CORPUS) return standInFor(name);
  const blob = new Blob([await niftiOf(name)]);
  const [candidate] = await findVolumes(inputFromFiles([{ path: `${name}.nii.gz`, blob }]));
  return candidate.read({});
}

/** Serves the scan's .nii.gz file and returns its path. With that ending, the server would have it unpacked. */
export async function storeFile(name: ScanName): Promise<string> {
  return store(`${name}.file`, await niftiOf(name));
}

/** Keeps every value, in the type that VTK is fastest on: unsigned, and starting from zero. */
export async function storeVolume(name: string, volume: Volume): Promise<StoredVolume> {
  const { dimensions, worldFromVoxel, slope, intercept } = volume;
  const [values] = volume.frames;
  let [min, max] = [Infinity, -Infinity];
  for (let voxel = 0; voxel < values.length; voxel++) {
    min = Math.min(min, values[voxel]);
    max = Math.max(max, values[voxel]);
  }
  const bits = max - min < 256 ? 8 : 16;
  const voxels = new (bits === 8 ? Uint8Array : Uint16Array)(values.length);
  for (let voxel = 0; voxel < values.length; voxel++) voxels[voxel] = values[voxel] - min;
  const path = await store(`${name}.raw`, new Uint8Array(voxels.buffer));
  return { path, bits, dimensions, worldFromVoxel, slope, intercept: intercept + min * slope };
}

async function store(name: string, bytes: Uint8Array): Promise<string> {
  await mkdir(FOLDER, { recursive: true });
  await writeFile(`${FOLDER}/${name}`, bytes);
  return `${FOLDER}/${name}`;
}

async function niftiOf(name: ScanName): Promise<Uint8Array<ArrayBuffer>> {
  if (CORPUS) return new Uint8Array(await readFile(join(CORPUS, 'volumes', `${name}.nii.gz`)));
  const { dimensions, frames, worldFromVoxel } = await standInFor(name);
  const file = writeNifti({ dimensions, values: frames[0], type: 'int16', sform: worldFromVoxel });
  return new Uint8Array(gzipSync(file));
}

async function standInFor(name: ScanName): Promise<Volume> {
  phantom ??= [await headPhantom('ct', {}), await headPhantom('labels', {})];
  const [ct, labels] = phantom;
  const values = Int16Array.from(ct.frames[0]).map((hu, voxel) =>
    STAND_INS[name](hu, labels.frames[0][voxel]),
  );
  return { ...ct, frames: [values] };
}
