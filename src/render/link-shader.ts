import accumulating from '../../shaders/accumulating.wgsl';
import classifying from '../../shaders/classifying.wgsl';
import common from '../../shaders/common.wgsl';
import detail from '../../shaders/detail.wgsl';
import joining from '../../shaders/joining.wgsl';
import labelSampling from '../../shaders/labels/sampling.wgsl';
import labelTexel from '../../shaders/labels/texel.wgsl';
import layouts from '../../shaders/layouts.wgsl';
import ownership from '../../shaders/ownership.wgsl';
import rayCast from '../../shaders/ray-cast.wgsl';
import rays from '../../shaders/rays.wgsl';
import runs from '../../shaders/runs.wgsl';
import sampling from '../../shaders/sampling.wgsl';
import shading from '../../shaders/shading.wgsl';
import textures from '../../shaders/textures.wgsl';
import traversal from '../../shaders/traversal.wgsl';
import walking from '../../shaders/walking.wgsl';
import { levelsOf } from '../scene/detail.ts';
import type { RunMode } from '../scene/mode-names.ts';
import type { ChannelResources } from './channel-resources.ts';
import { MODES, RUN_MODES } from './modes.ts';

// WGSL has no arrays of textures and no function pointers. This file writes the declarations and
// switches that stand in for them; all logic stays in shaders/.

const FIXED_PARTS = [
  ...[common, layouts, rays, textures, sampling, classifying, shading, labelTexel, labelSampling],
  ...[detail, traversal, joining, runs, ownership, accumulating, walking, rayCast],
  ...Object.values(MODES).map(({ code }) => code),
];

export interface BoundTexture {
  readonly name: string;
  readonly texture: GPUTexture;
  readonly sampleType: 'float' | 'unfilterable-float' | 'uint';
}

const SAMPLE_TYPES = {
  filtered: 'float',
  bytes: 'float',
  floats: 'unfilterable-float',
  integers: 'uint',
} as const;

/** The textures of bind group 2, in order. */
export function texturesOf(channels: readonly ChannelResources[]): BoundTexture[] {
  return levelsOf(channels).flatMap(({ voxels, colors, labels }, index): BoundTexture[] => [
    { name: `voxels${index}`, texture: voxels.texture, sampleType: SAMPLE_TYPES[voxels.storage] },
    ...(colors ? [{ name: `colors${index}`, texture: colors, sampleType: 'float' } as const] : []),
    ...(labels
      ? [{ name: `labels${index}`, texture: labels, sampleType: 'unfilterable-float' } as const]
      : []),
  ]);
}

/** The parts of the ray caster for these channels, calling only these modes. */
export function linkShader(
  channels: readonly ChannelResources[],
  modes: readonly RunMode[],
  importanceRanks: number,
): string[] {
  return [
    `const CHANNEL_COUNT = ${channels.length}u;`,
    `const IMPORTANCE_RANKS = ${importanceRanks}u;`,
    ...textureAccess(channels),
    ...channelLoops(channels.length),
    ...modeCalls(modes),
    ...FIXED_PARTS,
  ];
}

function textureAccess(channels: readonly ChannelResources[]): string[] {
  const levels = levelsOf(channels);
  const byChannel = (
    signature: string,
    otherwise: string,
    result: (resources: ChannelResources, index: number) => string | undefined,
  ): string => {
    const cases = levels.flatMap((resources, index) => {
      const value = result(resources, index);
      return value ? `case ${index}u { return ${value}; }` : [];
    });
    return `fn ${signature} { switch channel { ${cases.join(' ')} default { return ${otherwise}; } } }`;
  };
  return [
    ...texturesOf(channels).map(
      ({ name, sampleType }, binding) =>
        `@group(2) @binding(${binding}) var ${name}: texture_3d<${sampleType === 'uint' ? 'u32' : 'f32'}>;`,
    ),
    byChannel(
      'stored_value(channel: u32, point: vec3f, size: vec3f) -> f32',
      '0.0',
      ({ voxels }, index) => `read_${voxels.storage}(voxels${index}, point, size)`,
    ),
    byChannel(
      'stored_color(channel: u32, point: vec3f) -> vec3f',
      'vec3f()',
      ({ colors }, index) => colors && `read_colors(colors${index}, point)`,
    ),
    byChannel(
      'label_texel(channel: u32, voxel: vec3f, perVoxel: vec3f) -> f32',
      '0.0',
      ({ labels }, index) => {
        const texel = `texel_at(labels${index}, nearestSampler, voxel, perVoxel)`;
        return labels && (labels.format === 'rg8unorm' ? `widened_label(${texel}.rg)` : `${texel}.r`);
      },
    ),
    byChannel('has_colors(channel: u32) -> bool', 'false', ({ colors }) => colors && 'true'),
    byChannel('has_labels(channel: u32) -> bool', 'false', ({ labels }) => labels && 'true'),
    byChannel(
      'detail_of(channel: u32) -> u32',
      'channel',
      ({ detail }) => detail && `${levels.indexOf(detail)}u`,
    ),
  ];
}

/** Written out, so that each call has a constant channel and the switches above fold away. */
function channelLoops(count: number): string[] {
  const functions = {
    prepare: [],
    begin_ray: ['ray: Ray'],
    end_at_inset: ['span: ptr<function, Span>'],
    begin_span: ['span: Span'],
    walk: ['until: f32', 'progress: ptr<function, Progress>'],
    end_ray: ['picture: ptr<function, Picture>'],
  };
  return Object.entries(functions).map(([name, parameters]) => {
    const names = parameters.map((parameter) => parameter.split(':')[0]).join();
    const calls = Array.from({ length: count }, (_, channel) => `${name}(${channel}u, ${names});`);
    return `fn each_channel_${name}(${parameters.join()}) { ${calls.join(' ')} }`;
  });
}

function modeCalls(modes: readonly RunMode[]): string[] {
  const identifier = (mode: RunMode): string => mode.replaceAll('-', '_');
  const byMode = (statement: (name: string) => string): string => {
    if (modes.length === 1) return statement(identifier(modes[0]));
    const cases = modes.map(
      (mode, index) =>
        `${index === 0 ? 'default' : `case ${RUN_MODES.indexOf(mode)}u`} { ${statement(identifier(mode))} }`,
    );
    return `switch optics.mode { ${cases.join(' ')} }`;
  };
  return [
    ...RUN_MODES.map((mode, index) => `const MODE_${identifier(mode).toUpperCase()} = ${index}u;`),
    `fn add_to_run(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
      ${byMode((name) => `${name}_add(run, segment, track, optics);`)} }`,
    `fn finish_run(run: Run, track: Track, optics: Optics) -> Emission {
      ${byMode((name) => `return ${name}_finish(run, track, optics);`)} }`,
  ];
}
