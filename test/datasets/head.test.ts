import { createHash } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { findSample } from '../../datasets/catalogue.ts';
import { determinant, length, subtract, transformPoint } from '../../src/volume/geometry.ts';
import { nearestIndex, valuesAtIndex } from '../../src/volume/volume.ts';

const open = (id, options = {}) => findSample(id).open(options);
const digest = (volume) => createHash('sha256').update(volume.frames[0]).digest('hex');
const valueAt = (volume, world) => valuesAtIndex(volume, nearestIndex(volume, world))[0];
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const between = (low, high) =>
  expect.toSatisfy((value) => value >= low && value <= high, `${low} to ${high}`);

let ct, map, indicesByLabel;
const progress = [];

const voxelsOf = (name) => indicesByLabel[[...map.labels].find(([, info]) => info.name === name)[0]];
const nameAt = (index) => map.labels.get(map.frames[0][index])?.name ?? 'Air';
const millilitres = (...names) =>
  (names.reduce((sum, name) => sum + voxelsOf(name).length, 0) * determinant(map.worldFromVoxel)) / 1000;

function worldOf({ dimensions: [nx, ny], worldFromVoxel }, index) {
  return transformPoint(worldFromVoxel, [
    index % nx,
    Math.floor(index / nx) % ny,
    Math.floor(index / nx / ny),
  ]);
}

const centreOf = (name) => centroid(map, voxelsOf(name));

function centroid(volume, indices) {
  const points = indices.map((index) => worldOf(volume, index));
  return [0, 1, 2].map((axis) => mean(points.map((point) => point[axis])));
}

/** Index offsets to the 26 voxels around one. */
function neighbourOffsets() {
  const [nx, ny] = map.dimensions;
  const steps = [-1, 0, 1];
  return steps.flatMap((k) => steps.flatMap((j) => steps.map((i) => i + nx * (j + ny * k)))).filter(Boolean);
}

beforeAll(async () => {
  ct = await open('head-ct', { onProgress: (_, fraction) => progress.push(fraction) });
  map = await open('head-ct-labels');
  indicesByLabel = Array.from({ length: 256 }, () => []);
  map.frames[0].forEach((label, index) => label && indicesByLabel[label].push(index));
});

describe('the head phantom', () => {
  it('is a CT in HU, with named and coloured labels on the same grid', () => {
    expect(ct).toMatchObject({ modality: 'CT', unit: 'HU', oriented: true, slope: 1, intercept: 0 });
    expect(ct.frames[0]).toBeInstanceOf(Int16Array);
    expect([map.dimensions, map.worldFromVoxel]).toEqual([ct.dimensions, ct.worldFromVoxel]);
    const used = indicesByLabel.flatMap((indices, label) => (indices.length > 0 ? [label] : []));
    expect(used).toEqual([...map.labels.keys()]);
    expect(new Set([...map.labels.values()].map(({ color }) => color.join())).size).toBe(used.length);
  });

  // Textbook ranges. The median is used because edges hold a mix of tissues.
  it.each([
    ['Fat', -120, -50],
    ['Muscle', 35, 65],
    ['Skull', 700, 1900],
    ['Mandible', 700, 1900],
    ['Cervical spine', 300, 1000],
    ['Teeth', 1500, 3000],
    ['Eyes', 0, 30],
    ['Cerebrospinal fluid', 0, 25],
    ['Ventricles', 0, 15],
    ['White matter', 20, 32],
    ['Grey matter', 35, 45],
    ['Oedema', 10, 25],
    ['Tumour', 60, 150],
    ['Arteries', 250, 500],
    ['Veins', 150, 350],
  ])('gives %s %d to %d HU', (name, low, high) => {
    const values = Int16Array.from(voxelsOf(name), (index) => ct.frames[0][index]).sort();
    expect(values[values.length >> 1]).toEqual(between(low, high));
  });

  it.each([
    [['Grey matter', 'White matter', 'Cerebellum', 'Brainstem and cord'], 1000, 1500],
    [['Cerebellum'], 100, 170],
    [['Ventricles'], 10, 40],
    [['Eyes'], 11, 16],
    [['Mandible'], 40, 90],
    [['Skull'], 450, 850],
  ])('has an adult volume of %s', (names, low, high) => {
    expect(millilitres(...names)).toEqual(between(low, high));
  });

  it('faces anterior, stands upright, and has its tumour on the left', () => {
    const [eyes, cerebellum, teeth] = ['Eyes', 'Cerebellum', 'Teeth'].map(centreOf);
    expect(eyes[1] - cerebellum[1]).toBeGreaterThan(80);
    expect(eyes[2] - teeth[2]).toBeGreaterThan(40);
    expect(Math.max(...voxelsOf('Tumour').map((index) => worldOf(map, index)[0]))).toBeLessThan(-10);
  });

  it('has air in the maxillary sinuses and the pharynx', () => {
    for (const x of [-24, 24]) expect(valueAt(ct, [x, 62, -14])).toBe(-1000);
    expect(valueAt(ct, [0, 24, -60])).toBe(-1000);
  });

  it('has two tables in the vault, with softer bone between', () => {
    const bone = voxelsOf('Skull')
      .filter((index) => index % (map.dimensions[0] * map.dimensions[1]) === 84 + 80 * map.dimensions[0])
      .filter((index) => worldOf(map, index)[2] > 80)
      .map((index) => ct.frames[0][index]);
    const half = bone.length >> 1;
    const tables = [bone.slice(0, half), bone.slice(half + 1)].map((table) => Math.max(...table));
    expect(Math.min(...tables) - Math.min(...bone.slice(1, -1))).toBeGreaterThan(200);
  });

  it('has a folded cortex, much of it in the walls of sulci', () => {
    // Two smooth hemispheres with a 3 mm cortex would hold less than 350 ml.
    expect(millilitres('Grey matter')).toBeGreaterThan(450);
  });

  it('keeps the brain, the vessels and the jaw out of the air', () => {
    const offsets = neighbourOffsets();
    const exposed = (index) => offsets.some((offset) => map.frames[0][index + offset] === 0);
    for (const name of ['Grey matter', 'Cerebellum', 'Veins', 'Arteries', 'Mandible']) {
      expect(
        voxelsOf(name)
          .filter(exposed)
          .map((index) => worldOf(map, index)),
        name,
      ).toEqual([]);
    }
  });

  it('feeds every artery from the neck', () => {
    const offsets = neighbourOffsets();
    const arteries = voxelsOf('Arteries');
    const reached = new Set(arteries.filter((index) => index < map.dimensions[0] * map.dimensions[1]));
    for (const index of reached) {
      for (const offset of offsets) if (nameAt(index + offset) === 'Arteries') reached.add(index + offset);
    }
    expect(arteries.length - reached.size).toBe(0);
  });

  it('never jumps from air to tissue within one voxel', () => {
    const [hu] = ct.frames;
    let steepest = 0;
    for (const index of voxelsOf('Skin')) steepest = Math.max(steepest, Math.abs(hu[index] - hu[index + 1]));
    expect(steepest).toEqual(between(300, 750));
  });

  it('is the same every time, in a buffer of its own', async () => {
    const again = await open('head-ct');
    expect(again.frames[0].buffer).not.toBe(ct.frames[0].buffer);
    expect(digest(again)).toBe(digest(ct));
  });

  it('has a PET whose hot spot lies on the tumour', async () => {
    const pet = await open('head-pet');
    const [voxels] = pet.frames;
    const peak = voxels.reduce((a, b) => Math.max(a, b));
    const hot = [...voxels.keys()].filter((index) => voxels[index] > 0.7 * peak);
    expect(pet).toMatchObject({ modality: 'PET', unit: 'Bq/ml' });
    expect(length(subtract(centroid(pet, hot), centreOf('Tumour')))).toBeLessThan(1);
  });

  it('reports progress, and stops when cancelled', async () => {
    expect(progress).toEqual(progress.toSorted());
    expect(progress.at(-1)).toBe(1);

    const controller = new AbortController();
    const onProgress = () => controller.abort();
    await expect(open('head-ct-labels', { signal: controller.signal, onProgress })).rejects.toMatchObject({
      name: 'AbortError',
    });
  });
});
