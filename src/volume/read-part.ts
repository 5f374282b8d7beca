import { spacingOf } from './geometry.ts';
import { InputError } from './input-error.ts';
import { type Box, Reducer, type VoxelSink, addSlices } from './reducer.ts';
import { DEFAULT_BUDGET, type Part, type Reduction, planReduction } from './reduction.ts';
import { type Grid, type Volume, type Voxels, type VoxelsType, voxelCount } from './volume.ts';

/** All about a volume but its voxels. */
export type Description = Omit<Volume, 'frames'>;

export interface VoxelSource {
  readonly description: Description;
  readonly frames: number;
  readonly Type: VoxelsType;
}

/** What a reader learns only on its way through the voxels. */
export type Findings = Partial<Pick<Volume, 'labels' | 'warnings'>>;

/** Hands the sink the voxels that it needs. */
export type Feed = (sink: VoxelSink) => Promise<Findings>;

export interface PartOptions extends Part {
  /** Sees each stored voxel of the region once, before any is lost. A box may reach past the region. */
  readonly onVoxels?: (values: Voxels, box: Box) => void;
}

/** Reads a part of a source. What turns out to be a label map is fed a second time, and then not blended. */
export async function readPart(source: VoxelSource, options: PartOptions, feed: Feed): Promise<Volume> {
  const { onVoxels, ...part } = options;
  const reducer = reducerFor(source, part);
  const { labels, warnings = [] } = await feed(onVoxels ? watched(reducer, onVoxels) : reducer);
  const description = { ...source.description, ...(labels && { labels }) };
  const labelMap = blendedLabelMap(reducer, description, part);
  // Not awaited, so that the blended frames can be freed meanwhile.
  if (labelMap) return readPart({ ...source, description: labelMap }, { ...part, asLabels: true }, feed);
  return volumeOf(reducer, { ...description, warnings: [...description.warnings, ...warnings] }, part);
}

/** The same for a volume in memory, which is returned itself if it fits. */
export function partOf(volume: Volume, part: Part): Volume {
  const { frames } = volume;
  const source = { description: volume, frames: frames.length, Type: frames[0].constructor as VoxelsType };
  if (isAllOf(volume, planFor(source, part))) return volume;
  const reducer = reducerFor(source, part);
  frames.forEach((values, frame) => addSlices(reducer, values, volume, frame, 0));
  const labelMap = blendedLabelMap(reducer, volume, part);
  return labelMap
    ? partOf({ ...labelMap, frames }, { ...part, asLabels: true })
    : volumeOf(reducer, volume, part);
}

/** Tells the user by how much a volume is coarser than its source. Undefined if it is not. */
export function reductionNote({
  dimensions,
  worldFromVoxel,
  whole,
}: Grid & Pick<Volume, 'whole'>): string | undefined {
  if (!whole) return undefined;
  const finest = spacingOf(whole.worldFromVoxel);
  const factors = spacingOf(worldFromVoxel).map((side, axis) => Math.round(side / finest[axis]));
  if (factors.every((factor) => factor === 1)) return undefined;
  return (
    `The volume is too large to hold whole, so it was reduced by ${factors.join(' × ')}, ` +
    `from ${whole.dimensions.join(' × ')} to ${dimensions.join(' × ')} voxels.`
  );
}

function tooLargeError({ dimensions }: Grid): InputError {
  return new InputError(
    `The volume of ${dimensions.join(' × ')} voxels is too large to hold at full resolution. Read a smaller region, or a reduced copy.`,
  );
}

function watched(reducer: Reducer, onVoxels: VoxelSink['add']): VoxelSink {
  const { region } = reducer;
  return {
    region,
    needs: (axis, index) => index >= region.min[axis] && index < region.max[axis],
    add(values, box) {
      onVoxels(values, box);
      reducer.add(values, box);
    },
  };
}

function planFor({ description, frames, Type }: VoxelSource, part: Part): Reduction {
  return planReduction({ ...description, frames, bytesPerValue: Type.BYTES_PER_ELEMENT }, part);
}

function isAllOf({ dimensions }: Grid, plan: Reduction): boolean {
  return plan.dimensions.every((size, axis) => size === dimensions[axis]);
}

/** Where the memory for a result is refused, one of half the size is tried. */
function reducerFor(source: VoxelSource, part: Part): Reducer {
  const { description, frames, Type } = source;
  const plan = planFor(source, part);
  if (part.isExact && plan.factors.some((factor) => factor > 1)) throw tooLargeError(description);
  const picks = part.asLabels === true || description.labels !== undefined;
  const padding = storedPadding(description, Type);
  try {
    return new Reducer(plan, { Type, frames, components: description.components, picks, padding });
  } catch (error) {
    if (!(error instanceof RangeError) || voxelCount(plan) === 1) throw error;
    const budget = { ...(part.budget ?? DEFAULT_BUDGET), voxels: voxelCount(plan) / 2 };
    return reducerFor(source, { ...part, budget });
  }
}

function storedPadding(
  { padding, slope, intercept }: Description,
  Type: VoxelsType,
): [number, number] | undefined {
  const round = Type === Float64Array ? Number : Type === Float32Array ? Math.fround : Math.round;
  const ends = padding?.map((value) => round((value - intercept) / slope));
  return ends && [Math.min(...ends), Math.max(...ends)];
}

/** If the reducer has blended labels, the description to start over with. */
function blendedLabelMap(
  { evidence }: Reducer,
  description: Description,
  { asLabels }: Part,
): Description | undefined {
  if (!evidence) return undefined;
  const { labels, components, modality, slope, intercept } = description;
  if (labels) return description;
  const isPlain = components === 1 && !modality && slope === 1 && intercept === 0;
  if (asLabels === false || !isPlain || !evidence.isConvincing) return undefined;
  // Thinned out, fewer of its voxels equal their neighbours, so it might no longer be known for what it is.
  return evidence.hasBackground ? { ...description, labels: new Map() } : description;
}

function volumeOf(
  { region: plan, frames, evidence }: Reducer,
  source: Description,
  { region }: Part,
): Volume {
  if (isAllOf(source, plan)) return { ...source, frames };
  const { dimensions, worldFromVoxel } = plan;
  const whole = source.whole ?? { dimensions: source.dimensions, worldFromVoxel: source.worldFromVoxel };
  const volume = {
    ...source,
    dimensions,
    worldFromVoxel,
    frames,
    whole,
    ...(evidence && { isAveraged: true }),
  };
  const warnings = source.warnings.filter((warning) => warning !== reductionNote(source));
  const note = region || whole.isStreamed ? undefined : reductionNote(volume);
  return { ...volume, warnings: note ? [...warnings, note] : warnings };
}
