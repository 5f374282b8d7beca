import { expect } from 'vitest';
import { type FindOptions, findVolumes } from '../../src/formats/find-volumes.ts';
import { inputFromFiles } from '../../src/formats/input.ts';
import { InputError } from '../../src/volume/input-error.ts';
import type { Volume } from '../../src/volume/volume.ts';

export type Content = string | Uint8Array;
/** By path, as a user would drop them. */
export type Files = Record<string, Content>;

export const bytes = (...parts: Content[]) =>
  new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(part))));

export function find(files: Files, options?: FindOptions) {
  const given = Object.entries(files).map(([path, content]) => ({ path, blob: new Blob([bytes(content)]) }));
  return findVolumes(inputFromFiles(given), options);
}

/** The largest volume. A lone file gets a name that says nothing about its format. */
export async function open(files: Files | Content, options: FindOptions = {}) {
  const named = typeof files === 'string' || files instanceof Uint8Array ? { scan: files } : files;
  return (await find(named, options))[0].read(options);
}

/** The message that the files are refused with. The refusal must be a foreseen one. */
export async function refusal(files: Files | Content, options?: FindOptions) {
  const error = await open(files, options).then(
    () => 'The files were opened.',
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(InputError);
  expect(error.cause).toBeUndefined();
  return error.message as string;
}

/** The physical values of each frame. */
export const framesOf = ({ frames, slope, intercept }: Volume) =>
  frames.map((frame) => Array.from(frame, (value) => value * slope + intercept));

export const notesOf = ({ warnings }: Volume) => warnings.join('\n');

/** Expects the steps along i, j and k and then the origin, to the precision of a 32-bit float. */
export function expectAxes({ worldFromVoxel }: Volume, ...columns: (readonly number[])[]) {
  const actual = columns.map((_, index) => worldFromVoxel.slice(index * 4, index * 4 + 3));
  const snapped = actual.map((column, index) => {
    const tolerance = 1e-5 * Math.hypot(...columns[index]) + 1e-12;
    return column.map((value, row) =>
      Math.abs(value - columns[index][row]) <= tolerance ? columns[index][row] : value,
    );
  });
  expect(snapped).toEqual(columns);
}

export const expectSpacing = (volume: Volume, x: number, y: number, z: number) =>
  expectAxes(volume, [x, 0, 0], [0, y, 0], [0, 0, z]);
