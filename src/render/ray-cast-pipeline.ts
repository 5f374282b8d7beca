import headlight from '../../shaders/headlight.wgsl';
import withoutMeshes from '../../shaders/without-meshes.wgsl';
import { type Constants, type LayoutEntry, layoutOf } from '../gpu/pipelines.ts';
import { levelsOf } from '../scene/detail.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import { InputError } from '../volume/input-error.ts';
import { profileFor } from '../volume/scan.ts';
import type { ChannelResources } from './channel-resources.ts';
import type { Context } from './context.ts';
import { type BoundTexture, linkShader, texturesOf } from './link-shader.ts';
import { MODES, RUN_MODES } from './modes.ts';
import { importancesOf, isShown } from './object-tables.ts';
import { READ_TEXELS } from './skipping/block-grid.ts';
import { MAP_KINDS, type MapKind, mapKindOf } from './skipping/skip-map.ts';

/** Shader files that are linked in with the ray caster, and how they bind what they need. */
export interface Addition {
  readonly code: readonly string[];
  readonly constants?: Constants;
  readonly layout: readonly LayoutEntry[];
}

/** The bindings of meshes follow those of the entry point in group 0. The light has group 3. */
export interface Additions {
  readonly meshes?: Addition;
  readonly light?: Addition;
}

const MOST_IMPORTANCES = 16;
const VAST_VALUE = 1e12;

/** The ray caster, specialised for a view that shows at least one object. */
export function rayCastPipeline(
  { device, pipelines }: Context,
  view: ResolvedView,
  channels: readonly ChannelResources[],
  entry: Addition,
  { meshes, light }: Additions,
): Promise<GPUComputePipeline> {
  const textures = texturesOf(channels);
  const ranks = Math.max(importancesOf(view).length, 1);
  if (spareTextures(device, view, channels) < 0) {
    throw new InputError(
      `The scene has more colour layers and label maps than this graphics card can show at once${view.light ? ' with the light on' : ''}.`,
    );
  }
  if (ranks > MOST_IMPORTANCES)
    throw new InputError(`A view can tell apart at most ${MOST_IMPORTANCES} values of "importance".`);
  const modes = RUN_MODES.filter((mode) =>
    view.channels.some(({ objects }) => objects.some((object) => object.mode === mode)),
  );
  const mapKind = affordableMapKind(device, view, channels);
  const hasSkipMap = mapKind !== 'none';
  const constants = {
    ...constantsOf(view),
    BULKY_READS: hasBulkyReads(channels),
    SKIP_MAP: MAP_KINDS.indexOf(mapKind),
    ...entry.constants,
    ...meshes?.constants,
  };
  const added = [...(meshes?.code ?? [withoutMeshes]), ...(light?.code ?? [headlight]), ...entry.code];
  return pipelines.get([...linkShader(channels, modes, ranks, hasSkipMap), ...added], constants, () =>
    layoutFor(device, [...entry.layout, ...(meshes?.layout ?? [])], textures, hasSkipMap, light?.layout),
  );
}

/** Reads that the shader interpolates itself, or that choose a level in each of several channels. */
function hasBulkyReads(channels: readonly ChannelResources[]): boolean {
  const isUnfiltered = levelsOf(channels).some(({ voxels }) =>
    ['floats', 'integers'].includes(voxels.storage),
  );
  return isUnfiltered || (channels.length > 1 && channels.some(({ detail }) => detail));
}

/** The transfer functions take one texture, and the light two. */
function spareTextures(device: GPUDevice, view: ResolvedView, channels: readonly ChannelResources[]): number {
  return device.limits.maxSampledTexturesPerShaderStage - texturesOf(channels).length - (view.light ? 3 : 1);
}

/** A view that needs every texture for itself is drawn without skipping. */
export function affordableMapKind(
  device: GPUDevice,
  view: ResolvedView,
  channels: readonly ChannelResources[],
): MapKind {
  return spareTextures(device, view, channels) > 0 ? mapKindOf(view) : 'none';
}

/** Whatever a view does not use is compiled out. */
function constantsOf(view: ResolvedView): Constants {
  const { channels, sampling } = view;
  const objects = channels.flatMap((channel) => channel.objects);
  const shown = objects.filter(isShown);
  const profiles = levelsOf(channels).map(({ scan, component }) => profileFor(scan, component));
  const isMasked = profiles.some(({ hasMissing }) => hasMissing);
  const isNearest = sampling.interpolation === 'nearest';
  // Nearest sampling has no values between one sample's and the next's.
  const isPreintegrated = sampling.preintegrate && !isNearest;
  return {
    PERSPECTIVE: cameraOf(view, 1).projection === 'perspective',
    CLIPPED: view.clipPlanes.length > 0,
    CROPPED: view.crop !== undefined,
    SLICED: view.mode === 'slice',
    NEAREST: isNearest,
    DETAILED: channels.some(({ detail }) => detail),
    MASKED: isMasked,
    // The edges of missing voxels are found segment by segment.
    WHOLE_LEGS: (view.mode === 'mip' || view.mode === 'minip') && !isMasked,
    VAST_VALUES: profiles.some(({ min, max }) => Math.max(-min, max) > VAST_VALUE),
    PREINTEGRATED: isPreintegrated,
    GRADIENT_OPACITY: shown.some(({ transferFunction }) => transferFunction.gradientOpacity),
    SHADED: view.shading.enabled,
    // Layers are interleaved step by step.
    JOINING: isPreintegrated && channels.length === 1 && shown.some(({ mode }) => MODES[mode].joins),
    JOINING_IN_RANGE: shown.some(({ mode }) => MODES[mode].joins === 'in range'),
    TWO_LEVEL: view.mode === 'two-level',
    RANGED: objects.some(({ range }) => range),
  };
}

function layoutFor(
  device: GPUDevice,
  own: readonly LayoutEntry[],
  textures: readonly BoundTexture[],
  hasSkipMap: boolean,
  light?: readonly LayoutEntry[],
): GPUPipelineLayout {
  const storage = { buffer: { type: 'read-only-storage' } } as const;
  return layoutOf(device, [
    [{ buffer: {} }, ...own],
    [
      storage,
      storage,
      storage,
      storage,
      { sampler: {} },
      { sampler: { type: 'non-filtering' } },
      { texture: { sampleType: 'unfilterable-float' } },
      ...(hasSkipMap ? [READ_TEXELS] : []),
    ],
    textures.map(({ sampleType }) => ({ texture: { sampleType, viewDimension: '3d' } })),
    ...(light ? [light] : []),
  ]);
}
