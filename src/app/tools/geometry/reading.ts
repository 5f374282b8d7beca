import type { Layer, Scene } from '../../../scene/schema.ts';
import { type ScanLookup, describeLabel, labelScanOf } from '../../../scene/sources.ts';
import { type Vec3, add, scale } from '../../../volume/geometry.ts';
import { type Scan, unitOf, voxelSide } from '../../../volume/scan.ts';
import { nearestIndex, valuesAtIndex } from '../../../volume/volume.ts';
import type { SlicePane } from './pane.ts';
import { finestGridOf, stackOf, voxelOf } from './stack.ts';
import { numberText } from './wording.ts';

/** What one layer holds at a position. */
export interface Reading {
  readonly layer: number;
  /** Among the source's own voxels. */
  readonly voxel: Vec3;
  /** Of the nearest voxel, with its unit. */
  readonly value: string;
  /** True if the value is that of a larger voxel, which stands for several of the source's. */
  readonly isReduced?: boolean;
  readonly label?: { readonly name: string; readonly color: Vec3 };
}

/** The scan itself, or a finer part of it that has been read around the position. */
type FinestAt = (scan: Scan, position: Vec3) => Scan;

const asItIs: FinestAt = (scan) => scan;

/** Of each layer that is shown and reaches the position. */
export function readingsAt(scene: Scene, scanOf: ScanLookup, position: Vec3, finestAt = asItIs): Reading[] {
  return scene.layers.flatMap((layer, index) => {
    const scan = scanOf(layer);
    const { volume } = finestAt(scan, position);
    const values = valuesAtIndex(volume, nearestIndex(volume, position), layer.frame);
    if (!values || layer.visible === false) return [];
    const value = values.every(Number.isNaN)
      ? 'No value'
      : `${values.map(numberText).join(', ')} ${unitOf(scan)}`.trim();
    const voxel = nearestIndex(finestGridOf(scan), position);
    const isReduced = voxelSide(volume) > 1.001 * voxelOf([scan]);
    const label = labelIn(labelScanOf(layer, scanOf), layer, position, finestAt);
    return [{ layer: index, voxel, value, label, ...(isReduced && { isReduced }) }];
  });
}

/** A label's surface runs between its voxels and the background's: this steps in to the first of its own. */
export function stepIntoLabel(labelScan: Scan, position: Vec3, direction: Vec3): Vec3 {
  const voxel = voxelSide(labelScan.volume);
  const steps = [0, 0.25, 0.5, 1, 1.5].map((depth) => add(position, scale(direction, depth * voxel)));
  return steps.find((step) => labelAt(labelScan, step) !== 0) ?? position;
}

/** In a MIP or MinIP slab, where the value that shows comes from. Any other slice is read in its middle plane. */
export function sourceInSlab({ view, plane }: SlicePane, position: Vec3, finestAt = asItIs): Vec3 {
  const { thickness, mode } = view.slice;
  const channel = view.channels.at(0);
  if (mode === 'average' || !channel) return position;
  const { step, count } = stackOf(view.scans, plane.normal);
  const reach = Math.min(Math.floor(thickness / 2 / step + 1e-6), count);
  let best = { position, strength: -Infinity };
  for (let place = -reach; place <= reach; place++) {
    const candidate = add(position, scale(plane.normal, place * step));
    const { volume } = finestAt(channel.scan, candidate);
    const values = valuesAtIndex(volume, nearestIndex(volume, candidate), channel.frame);
    const strength =
      (mode === 'mip' ? 1 : -1) * (values?.at(channel.component === 'color' ? 0 : channel.component) ?? NaN);
    if (strength > best.strength || (strength === best.strength && place <= 0))
      best = { position: candidate, strength };
  }
  return best.position;
}

function labelIn(
  labelScan: Scan | undefined,
  layer: Layer,
  position: Vec3,
  finestAt: FinestAt,
): Reading['label'] {
  const label = labelScan && labelAt(finestAt(labelScan, position), position);
  return labelScan && label ? describeLabel(label, layer, labelScan) : undefined;
}

function labelAt({ volume }: Scan, position: Vec3): number {
  return Math.round(valuesAtIndex(volume, nearestIndex(volume, position))?.[0] ?? 0) || 0;
}
