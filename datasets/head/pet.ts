import type { ReadOptions } from '../../src/formats/reader.ts';
import { affineFromSpacing, mapVec3 } from '../../src/volume/geometry.ts';
import { type Volume, voxelCount } from '../../src/volume/volume.ts';
import { DIMENSIONS, ORIGIN, SPACING } from './canvas.ts';
import { headPhantom } from './head.ts';
import * as tissues from './tissues.ts';

/** CT voxels along each edge of a PET voxel. */
const BIN = 3;
const BINNED = mapVec3((axis) => Math.ceil(DIMENSIONS[axis] / BIN));

const BACKGROUND = 2500;
/** Bq/ml, an hour after an injection of FDG. */
const UPTAKE = new Map([
  [tissues.AIR, 0],
  [tissues.FLUID, 0],
  [tissues.VENTRICLES, 0],
  [tissues.OEDEMA, 5000],
  [tissues.WHITE_MATTER, 8000],
  [tissues.BRAINSTEM, 14000],
  [tissues.CEREBELLUM, 20000],
  [tissues.GREY_MATTER, 28000],
  [tissues.TUMOUR, 60000],
]);

export async function headPet(options: ReadOptions): Promise<Volume> {
  const { frames } = await headPhantom('labels', options);
  let voxels = binnedUptake(frames[0]);
  for (const axis of [0, 1, 2]) voxels = blurred(voxels, axis);
  const origin = mapVec3((axis) => ORIGIN[axis] + (SPACING * (BIN - 1)) / 2);
  return {
    dimensions: BINNED,
    worldFromVoxel: affineFromSpacing(
      mapVec3(() => BIN * SPACING),
      origin,
    ),
    oriented: true,
    components: 1,
    frames: [voxels],
    slope: 1,
    intercept: 0,
    modality: 'PET',
    unit: 'Bq/ml',
    warnings: [],
  };
}

function binnedUptake(labels: ArrayLike<number>): Float32Array {
  const uptakeOfLabel = new Float32Array(256).fill(BACKGROUND);
  for (const [{ label }, uptake] of UPTAKE) uptakeOfLabel[label] = uptake;
  const binned = new Float32Array(voxelCount({ dimensions: BINNED }));
  let index = 0;
  for (let k = 0; k < DIMENSIONS[2]; k++) {
    for (let j = 0; j < DIMENSIONS[1]; j++) {
      const row = BINNED[0] * (Math.floor(j / BIN) + BINNED[1] * Math.floor(k / BIN));
      for (let i = 0; i < DIMENSIONS[0]; i++) {
        binned[row + Math.floor(i / BIN)] += uptakeOfLabel[labels[index++]] / BIN ** 3;
      }
    }
  }
  return binned;
}

/** A 1-2-1 filter, which brings the resolution to a scanner's 7 mm or so. */
function blurred(voxels: Float32Array, axis: number): Float32Array {
  const stride = [1, BINNED[0], BINNED[0] * BINNED[1]][axis];
  return voxels.map((value, index) => {
    const position = Math.floor(index / stride) % BINNED[axis];
    const before = position > 0 ? voxels[index - stride] : value;
    const after = position < BINNED[axis] - 1 ? voxels[index + stride] : value;
    return (before + 2 * value + after) / 4;
  });
}
