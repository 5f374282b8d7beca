import headlight from '../../shaders/headlight.wgsl';
import withoutMeshes from '../../shaders/without-meshes.wgsl';
import { filtersFloats } from '../gpu/device.ts';
import type { Constants } from '../gpu/pipelines.ts';
import { levelsOf } from '../scene/detail.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import { InputError } from '../volume/input-error.ts';
import { profileFor } from '../volume/scan.ts';
import type { ChannelResources } from './channel-resources.ts';
import type { Context } from './context.ts';
import { type BoundTexture, linkShader, texturesOf } from './link-shader.ts';
import { MODES, RUN_MODES } from './modes.ts';
import { importancesOf, isShown } from './object-tables.ts';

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
  // The transfer functions take one more, and the light two.
  if (textures.length + (view.light ? 3 : 1) > device.limits.maxSampledTexturesPerShaderStage) {
    throw new InputError(
      `The scene has more colour layers and label maps than this graphics card can show at once${view.light ? ' with the light on' : ''}.`,
    );
  }
  if (ranks > MOST_IMPORTANCES)
    throw new InputError(`A view can tell apart at most ${MOST_IMPORTANCES} values of "importance".`);
  const modes = RUN_MODES.filter((mode) =>
    view.channels.some(({ objects }) => objects.some((object) => object.mode === mode)),
  );
  const constants = {
    ...constantsOf(view),
    FILTERS_FLOATS: filtersFloats(device),
    ...entry.constants,
    ...meshes?.constants,
  };
  const added = [...(meshes?.code ?? [withoutMeshes]), ...(light?.code ?? [headlight]), ...entry.code];
  return pipelines.get([...linkShader(channels, modes, ranks), ...added], constants, () =>
    layoutFor(device, [...entry.layout, ...(meshes?.layout ?? [])], textures, light?.layout),
  );
}

export function skips({ sampling, mode }: ResolvedView): boolean {
  return sampling.skipEmptySpace && mode !== 'slice';
}

/** Whatever a view does not use is compiled out. */
function constantsOf(view: ResolvedView): Constants {
  const { channels, sampling } = view;
  const objects = channels.flatMap((channel) => channel.objects);
  const shown = objects.filter(isShown);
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
    MASKED: levelsOf(channels).some(({ scan, component }) => profileFor(scan, component).hasMissing),
    PREINTEGRATED: isPreintegrated,
    GRADIENT_OPACITY: shown.some(({ transferFunction }) => transferFunction.gradientOpacity),
    SHADED: view.shading.enabled,
    SKIPPING: skips(view),
    SKIPPING_BY_RUN: view.mode === 'two-level' || shown.some(({ mode }) => MODES[mode].learns),
    // Layers are interleaved step by step.
    JOINING: isPreintegrated && channels.length === 1 && shown.some(({ mode }) => MODES[mode].joins),
    TWO_LEVEL: view.mode === 'two-level',
  };
}

type LayoutEntry = Omit<GPUBindGroupLayoutEntry, 'binding' | 'visibility'>;

function layoutFor(
  device: GPUDevice,
  own: readonly LayoutEntry[],
  textures: readonly BoundTexture[],
  light?: readonly LayoutEntry[],
): GPUPipelineLayout {
  const group = (...entries: LayoutEntry[]): GPUBindGroupLayout =>
    device.createBindGroupLayout({
      entries: entries.map((entry, binding) => ({ ...entry, binding, visibility: GPUShaderStage.COMPUTE })),
    });
  const storage = { buffer: { type: 'read-only-storage' } } as const;
  return device.createPipelineLayout({
    bindGroupLayouts: [
      group({ buffer: {} }, ...own),
      group(
        storage,
        storage,
        storage,
        storage,
        storage,
        { sampler: {} },
        { sampler: { type: 'non-filtering' } },
        { sampler: { type: filtersFloats(device) ? 'filtering' : 'non-filtering' } },
        { texture: { sampleType: filtersFloats(device) ? 'float' : 'unfilterable-float' } },
      ),
      group(...textures.map(({ sampleType }) => ({ texture: { sampleType, viewDimension: '3d' as const } }))),
      ...(light ? [group(...light)] : []),
    ],
  });
}
