import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';
import { affineFromSpacing } from '../../src/volume/geometry.ts';
import { writeSeries } from '../support/dicom-writer.ts';
import { writeNifti } from '../support/nifti-writer.ts';

export const [LEFT, RIGHT] = [-1, 1];
const [SIDE, STEP, START] = [20, 2.5, -23.75];

/** A ball of water in air, with a ball of bone high on one side. */
export const marked =
  (side: number) =>
  ([x, y, z]: number[]) =>
    Math.hypot(x - 10 * side, y, z - 7) < 7 ? 1000 : Math.hypot(x, y, z) < 21 ? 0 : -1000;

/** A cube of 50 mm about the origin. */
export function niftiOf(value: (ras: number[], frame: number) => number, frames = 1) {
  const values = Array.from({ length: SIDE ** 3 * frames }, (_, voxel) =>
    value(
      [0, 1, 2].map((axis) => START + STEP * (Math.floor(voxel / SIDE ** axis) % SIDE)),
      Math.floor(voxel / SIDE ** 3),
    ),
  );
  const sform = affineFromSpacing([STEP, STEP, STEP], [START, START, START]);
  return writeNifti({ dimensions: [SIDE, SIDE, SIDE, frames], values, type: 'int16', sform });
}

/** The same cube, by path below `folder`. */
export function dicomOf(folder: string, value: (ras: number[]) => number, attributes = {}) {
  const files = writeSeries({
    columns: SIDE,
    rows: SIDE,
    pixelSpacing: [STEP, STEP],
    positions: Array.from({ length: SIDE }, (_, slice) => [START, START, START + STEP * slice]),
    value,
    attributes,
  });
  return Object.fromEntries(files.map(({ name, bytes }) => [`${folder}/${name}`, bytes]));
}

const root = mkdtempSync(join(tmpdir(), 'voxlume-'));
afterAll(() => rmSync(root, { recursive: true }));

/** Writes files, and gives the paths of the files and folders at their top. */
export function onDisk(files: Record<string, Uint8Array | string>): string[] {
  const folder = mkdtempSync(join(root, 'drop-'));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return [...new Set(Object.keys(files).map((path) => join(folder, path.split('/')[0])))];
}
