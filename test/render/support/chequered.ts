import { affineFromSpacing } from '../../../src/volume/geometry.ts';
import { greyScene } from '../../package/support/scans.ts';
import { writeNifti } from '../../support/nifti-writer.ts';

/** A cube of 128 mm about the origin. From the front it is a chequerboard of 100 and 200, and any reduction of it 150. */
export const CHEQUERED = {
  dimensions: [128, 128, 128] as const,
  values: Uint8Array.from({ length: 128 ** 3 }, (_, voxel) => ((voxel + (voxel >> 14)) & 1 ? 200 : 100)),
  sform: affineFromSpacing([1, 1, 1], [-63.5, -63.5, -63.5]),
};
export const chequeredNifti = () => writeNifti({ ...CHEQUERED, type: 'uint8' });

/** Too little for it, since a quarter is kept for detail. */
export const TIGHT_MEMORY = 2 * 2 ** 20;

/** From the front, `height` voxels high. */
export const chequeredScene = (source: string, height = 16, rest = {}) => {
  const scene = greyScene(source);
  return {
    ...scene,
    camera: { ...scene.camera, position: [0, 200, 0], height },
    sampling: { interpolation: 'nearest' },
    ...rest,
  };
};

/** The same greys from a slice, which is far quicker to compile and to draw. */
export function chequeredSlice(source: string, height?: number) {
  const scene = chequeredScene(source, height);
  return { ...scene, views: [{ mode: 'slice', transferFunction: scene.layers[0].transferFunction }] };
}

/** The greys that a picture has, without black. */
export const greysIn = ({ data }) =>
  [...new Set<number>(data.filter((grey, index) => index % 4 === 0 && grey > 0))].sort();
