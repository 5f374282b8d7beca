import { renderReference } from '../reference/render.ts';
import { SIZE, draw } from './draw.ts';
import { expectDetail, expectPicture } from './pictures.ts';

/** Tight enough that a volume half a voxel off fails in every mode, as modes.test.ts shows. */
export const CLOSE = { most: 3, mean: 0.6, outliers: 0.01 };

export async function expectAsReference(scene, tolerance = CLOSE, size = SIZE) {
  const expected = renderReference(scene, size);
  expectDetail(expected);
  expectPicture(await draw(scene, size), expected, tolerance);
}
