import accumulating from '../../shaders/accumulating.wgsl';
import classifying from '../../shaders/classifying.wgsl';
import common from '../../shaders/common.wgsl';
import detail from '../../shaders/detail.wgsl';
import joining from '../../shaders/joining.wgsl';
import labelSampling from '../../shaders/labels/sampling.wgsl';
import labelStretches from '../../shaders/labels/stretches.wgsl';
import labelTexel from '../../shaders/labels/texel.wgsl';
import layouts from '../../shaders/layouts.wgsl';
import ownership from '../../shaders/ownership.wgsl';
import rayCast from '../../shaders/ray-cast.wgsl';
import rays from '../../shaders/rays.wgsl';
import runs from '../../shaders/runs.wgsl';
import sampling from '../../shaders/sampling.wgsl';
import shading from '../../shaders/shading.wgsl';
import skipping from '../../shaders/skipping.wgsl';
import skipMapReader from '../../shaders/skip-map.wgsl';
import textures from '../../shaders/textures.wgsl';
import traversal from '../../shaders/traversal.wgsl';
import walking from '../../shaders/walking.wgsl';
import withoutSkipMap from '../../shaders/without-skip-map.wgsl';
import { levelsOf } from '../scene/detail.ts';
import type { RunMode } from '../scene/mode-names.ts';
import type { ChannelResources } from './channel-resources.ts';
import { MODES, RUN_MODES } from './modes.ts';

// WGSL has no arrays of textures and no function pointers. This file writes the declarations and
// switches that stand in for them; all logic stays in shaders/.

const FIXED_PARTS = [
  ...[common, layouts, rays, textures, sampling, classifying, shading, labelTexel, labelSampling],
  ...[detail, skipping, traversal, joining, runs, labelStretches, ownership, accumulating, walking, rayCast],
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
  hasSkipMap: boolean,
): string[] {
  return [
    `const CHANNEL_COUNT = ${channels.length}u;`,
    `const IMPORTANCE_RANKS = ${importanceRanks}u;`,
    ...textureAccess(channels),
    hasSkipMap ? skipMapReader : withoutSkipMap,
    ...channelLoops(channels.length),
    ...modeCalls(modes),
    ...FIXED_PARTS,
  ];
}

/** WGSL for a level, given with its number. Undefined where it has nothing of the kind. */
type Code = (level: ChannelResources, index: number) => string | undefined;

/**
 * SwiftShader's compiler takes exponential time over a long row of even branches. So a track's channel must be a
 * constant, which folds these switches away, and labels, read eight in a row, choose their level without a branch.
 */
function textureAccess(channels: readonly ChannelResources[]): string[] {
  const levels = levelsOf(channels);
  const cases = (body: Code): string =>
    channels.map((channel, index) => `case ${index}u { ${body(channel, index) ?? ''} }`).join(' ');
  const fact = (
    name: string,
    type: string,
    valueOf: (channel: ChannelResources) => boolean | number,
  ): string =>
    `fn ${name}(channel: u32) -> ${type} {
      switch channel { ${cases((channel) => `return ${String(valueOf(channel))};`)} default { return ${type}(); } } }`;
  function reader(name: string, type: string, read: Code, choice: 'branch' | 'select' = 'branch'): string {
    const body: Code = (channel, index) => {
      const coarse = read(channel, index);
      const fine = channel.detail && read(channel.detail, levels.indexOf(channel.detail));
      if (!coarse || !fine) return coarse && `value = ${coarse};`;
      return choice === 'branch'
        ? `if (track.facts.isDetail > 0u) { value = ${fine}; } else { value = ${coarse}; }`
        : `value = select(${coarse}, ${fine}, track.facts.isDetail > 0u);`;
    };
    return `fn ${name}(track: Track, point: vec3f) -> ${type} {
      var value: ${type}; switch track.channel { ${cases(body)} default {} } return value; }`;
  }
  const readLabel: Code = ({ labels }, index) => {
    const texel = `texel_at(labels${index}, nearestSampler, point, track.facts.perLabelVoxel)`;
    return labels && (labels.format === 'rg8unorm' ? `widened_label(${texel}.rg)` : `${texel}.r`);
  };
  return [
    ...texturesOf(channels).map(
      ({ name, sampleType }, binding) =>
        `@group(2) @binding(${binding}) var ${name}: texture_3d<${sampleType === 'uint' ? 'u32' : 'f32'}>;`,
    ),
    reader(
      'stored_at',
      'f32',
      ({ voxels }, index) => `read_${voxels.storage}(voxels${index}, point, track.facts.size)`,
    ),
    reader('stored_color', 'vec3f', ({ colors }, index) => colors && `read_colors(colors${index}, point)`),
    reader('label_texel', 'f32', readLabel, 'select'),
    fact('has_colors', 'bool', ({ colors }) => colors !== undefined),
    fact('has_labels', 'bool', ({ labels }) => labels !== undefined),
    fact('detail_of', 'u32', (channel) => levels.indexOf(channel.detail ?? channel)),
  ];
}

/** Written out, so that each call has a constant channel and the switches above fold away. */
function channelLoops(count: number): string[] {
  const functions = {
    prepare: [],
    begin_ray: ['ray: Ray'],
    end_at_inset: ['span: ptr<function, Span>'],
    begin_span: ['span: Span'],
    hand_over: ['until: f32', 'exposure: f32', 'progress: ptr<function, Progress>'],
    walk: ['until: f32', 'progress: ptr<function, Progress>'],
    end_ray: ['picture: ptr<function, Picture>'],
  };
  return Object.entries(functions).map(([name, parameters]) => eachChannel(count, name, parameters));
}

/** Defines each_channel_NAME, which calls NAME with each channel and its own parameters. */
export function eachChannel(count: number, name: string, parameters: readonly string[]): string {
  const names = parameters.map((parameter) => parameter.split(':')[0]).join();
  const calls = Array.from({ length: count }, (_, channel) => `${name}(${channel}u, ${names});`);
  return `fn each_channel_${name}(${parameters.join()}) { ${calls.join(' ')} }`;
}

function modeCalls(modes: readonly RunMode[]): string[] {
  const identifier = (mode: RunMode): string => mode.replaceAll('-', '_');
  const constant = (mode: RunMode): string => `MODE_${identifier(mode).toUpperCase()}`;
  const byMode = (selector: string, statement: (mode: RunMode) => string): string => {
    if (modes.length === 1) return statement(modes[0]);
    const cases = modes.map(
      (mode, index) => `${index === 0 ? 'default' : `case ${constant(mode)}`} { ${statement(mode)} }`,
    );
    return `switch ${selector} { ${cases.join(' ')} }`;
  };
  return [
    ...RUN_MODES.map((mode, index) => `const ${constant(mode)} = ${index}u;`),
    `fn add_segments(walker: ptr<function, Walker>, found: Segment) {
      ${byMode('(*walker).optics.mode', (mode) => segmentLoop(`${identifier(mode)}_add`))} }`,
    `fn finish_run(run: Run, track: Track, optics: Optics) -> Emission {
      ${byMode('optics.mode', (mode) => `return ${identifier(mode)}_finish(run, track, optics);`)} }`,
  ];
}

/**
 * Neighbouring rays cross a wall in different numbers of segments, and meet again after this loop. Each mode has its
 * own, since a software adapter would run every mode's code in a shared one.
 */
function segmentLoop(add: string): string {
  return `for (var segments = 0u; segments < ENDLESS; segments++) {
    let share = take_segment(walker, found, segments == 0u);
    var run = (*walker).run;
    if (!share.isQuiet) { ${add}(&run, share.segment, (*walker).track, (*walker).optics); }
    (*walker).run = run;
    if (!GOES_ON || !goes_on(*walker)) { break; } }`;
}
