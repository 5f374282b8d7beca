import { CROP_REGIONS } from '../scene/crop.ts';
import type { Layer, Scene } from '../scene/schema.ts';
import { describeLabel } from '../scene/sources.ts';
import { type Affine, spacingOf } from '../volume/geometry.ts';
import { censusOf } from '../volume/label-census.ts';
import { reductionNote } from '../volume/read-part.ts';
import type { Scan } from '../volume/scan.ts';
import type { Volume } from '../volume/volume.ts';
import type { Cutting, Label } from './surface.ts';

/** In mm. A side that a crop leaves open lies beyond any scan. */
const FAR = 1e9;

export function cuttingOf({ crop, clipPlanes }: Pick<Scene, 'crop' | 'clipPlanes'>): Cutting {
  if (!crop) return { clipPlanes };
  const { min = [-FAR, -FAR, -FAR], max = [FAR, FAR, FAR], regions = 'subvolume' } = crop;
  return {
    crop: { min, max, regions: typeof regions === 'number' ? regions : CROP_REGIONS[regions] },
    clipPlanes,
  };
}

/** A frame's labels but the background, named and coloured as the layer shows them. */
export function labelsOf(
  layer: Layer,
  labelScan: Scan,
  frame: number,
): (Label & { readonly isShown: boolean })[] {
  const { volume } = labelScan;
  // A volume's own census is likely at hand.
  return censusOf(volume.frames.length === 1 ? volume : { ...volume, frames: [volume.frames[frame]] })
    .labels.slice(1)
    .map((value) => {
      const { name, color } = describeLabel(value, layer, labelScan);
      const object = layer.objects?.find(({ labels }) => labels?.includes(value));
      return {
        value,
        name: (object?.labels?.length === 1 && object.name) || name,
        color: object?.color ?? color,
        isShown: object?.visible !== false && object?.mode !== 'hidden',
      };
    });
}

/** Says that a surface will be coarser than its scan. Undefined if it will not. */
export function coarsenessOf(volume: Volume): string | undefined {
  if (!volume.whole || !reductionNote(volume)) return undefined;
  const sides = (affine: Affine): string =>
    spacingOf(affine)
      .map((side) => Number(side.toPrecision(3)))
      .join(' × ');
  return (
    `The scan is too large to hold whole, so the surface is made from voxels of ${sides(volume.worldFromVoxel)} mm, ` +
    `not from its own of ${sides(volume.whole.worldFromVoxel)} mm.`
  );
}
