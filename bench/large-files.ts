import { createWriteStream } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { type Vec3, affineFromSpacing, mapVec3 } from '../src/volume/geometry.ts';
import { writeNifti } from '../test/support/nifti-writer.ts';

/** Writes a generated CT of this size into a folder, and gives the path to open. */
type WriteScan = (folder: string, dimensions: Vec3) => Promise<string>;

/** In millimetres, whatever the count of voxels. */
const EXTENT: Vec3 = [360, 360, 600];
const NOISE = new Int16Array(2 ** 16).map((_, at) => (Math.imul(at * at + 1, 2654435761) >>> 27) - 16);

const spacingOf = (dimensions: Vec3): Vec3 => mapVec3((axis) => EXTENT[axis] / dimensions[axis]);

/** A noisy body of water in air, around a helix of bone. */
function sliceOf([width, height, depth]: Vec3, k: number): Int16Array {
  const slice = new Int16Array(width * height).fill(-1000);
  const turn = (6 * Math.PI * k) / depth;
  const discs = [
    { x: 0.5, y: 0.5, radius: 0.42, value: 40 },
    { x: 0.5 + 0.25 * Math.cos(turn), y: 0.5 + 0.25 * Math.sin(turn), radius: 0.1, value: 900 },
  ];
  for (const { x, y, radius, value } of discs) {
    for (let j = Math.ceil((y - radius) * height); j < (y + radius) * height; j++) {
      const half = Math.sqrt(Math.max(radius ** 2 - (j / height - y) ** 2, 0));
      slice.fill(value, Math.round((j + x - half) * width), Math.round((j + x + half) * width));
    }
  }
  for (let at = 0; at < slice.length; at++) slice[at] += NOISE[(at + 7919 * k) & 0xffff];
  return slice;
}

function* niftiBytes(dimensions: Vec3): Generator<Uint8Array> {
  yield writeNifti({
    dimensions,
    values: [],
    type: 'int16',
    sform: affineFromSpacing(spacingOf(dimensions)),
  });
  for (let k = 0; k < dimensions[2]; k++) yield new Uint8Array(sliceOf(dimensions, k).buffer);
}

/** The fewest attributes that place a slice, with implicit types and in little-endian order. */
function dicomBytes(dimensions: Vec3, k: number): Buffer {
  const [x, y, z] = spacingOf(dimensions).map((side) => Number(side.toFixed(6)));
  const text = (...values: (string | number)[]): Uint8Array => {
    const joined = values.join('\\');
    return Buffer.from(joined.length % 2 === 0 ? joined : `${joined} `);
  };
  const word = (value: number): Uint8Array => new Uint8Array(Uint16Array.of(value).buffer);
  const attributes: [group: number, element: number, value: Uint8Array][] = [
    [0x02, 0x10, text('1.2.840.10008.1.2')],
    [0x08, 0x60, text('CT')],
    [0x20, 0x32, text(0, 0, (k * z).toFixed(6))],
    [0x20, 0x37, text(1, 0, 0, 0, 1, 0)],
    [0x28, 0x10, word(dimensions[1])],
    [0x28, 0x11, word(dimensions[0])],
    [0x28, 0x30, text(y, x)],
    [0x28, 0x100, word(16)],
    [0x28, 0x103, word(1)],
    [0x7fe0, 0x10, new Uint8Array(sliceOf(dimensions, k).buffer)],
  ];
  return Buffer.concat([
    Buffer.alloc(128),
    Buffer.from('DICM'),
    ...attributes.flatMap(([group, element, value]) => [
      word(group),
      word(element),
      new Uint8Array(Uint32Array.of(value.length).buffer),
      value,
    ]),
  ]);
}

export const WRITERS = {
  async NIfTI(folder, dimensions) {
    const path = join(folder, 'ct.nii');
    await pipeline(niftiBytes(dimensions), createWriteStream(path));
    return path;
  },
  async 'gzipped NIfTI'(folder, dimensions) {
    const path = join(folder, 'ct.nii.gz');
    await pipeline(niftiBytes(dimensions), createGzip({ level: 1 }), createWriteStream(path));
    return path;
  },
  async 'DICOM series'(folder, dimensions) {
    const path = join(folder, 'ct');
    await mkdir(path);
    for (let k = 0; k < dimensions[2]; k++)
      await writeFile(join(path, `${k}.dcm`), dicomBytes(dimensions, k));
    return path;
  },
} satisfies Record<string, WriteScan>;
