import layoutsCode from '../../../shaders/light/layouts.wgsl';
import shadingCode from '../../../shaders/light/shading.wgsl';
import { bufferWith } from '../../gpu/buffers.ts';
import type { Binding } from '../../gpu/pipelines.ts';
import type { StructValue } from '../../gpu/type-layout.ts';
import { axesOf } from '../../scene/camera.ts';
import { type Light, towardsLight } from '../../scene/light.ts';
import { cameraOf } from '../../scene/resolve.ts';
import { type Vec3, mapVec3, scale } from '../../volume/geometry.ts';
import type { Caster } from '../caster.ts';
import type { Context } from '../context.ts';
import type { MeshTables } from '../meshes/mesh-tables.ts';
import type { Addition } from '../ray-cast-pipeline.ts';
import { ambientBuilds } from './ambient.ts';
import type { Build } from './build.ts';
import { type Cells, cellLevels, countOf } from './cells.ts';
import { keyBuilds } from './key.ts';
import { matterBuilds } from './matter.ts';
import { packLight } from './passes.ts';

/**
 * A view's shadows and occlusion, at several resolutions. `rays` is how many the picture has that it is wanted
 * for, or Infinity for a finished one: a quick picture gets a light volume that is as quick to make.
 */
export interface LightVolume extends Addition {
  readonly isFinished: boolean;
  /** Builds what such a picture lacks, in submissions of about `milliseconds`, and yields after each. */
  build(rays: number, milliseconds: number): AsyncGenerator<0>;
  /** What its `layout` binds: the finest light that there is, after queueing what such a picture lacks. */
  bindings(rays: number, eye: Vec3): Binding[];
}

/** In cells: see `clearance` in light/layouts.wgsl. */
const KEY_CLEARANCE = 1.3;
const AMBIENT_CLEARANCE = 2;

export async function lightVolume(
  context: Context,
  caster: Caster,
  light: Light,
  meshes?: MeshTables,
): Promise<LightVolume> {
  const { device, lease } = context;
  const axes = axesOf(cameraOf(caster.view, 1));
  const towardsKey = towardsLight(light, axes);
  const levels = cellLevels(caster.view, light.resolution);
  const matter = await matterBuilds(context, caster, levels, meshes);
  const ambient = await ambientBuilds(context, matter, levels);
  const key = await keyBuilds(context, matter, levels, towardsKey, light.softness);
  const uniforms = await lease.get(['lighting'], () =>
    bufferWith(device, GPUBufferUsage.UNIFORM, packLight('Lighting', {})),
  );
  const sampler = device.createSampler({ magFilter: 'linear', minFilter: 'linear' });

  function lacking(rays: number): Build<GPUBuffer | GPUTexture>[] {
    // A cell takes a fraction of a ray's time to build.
    const affordable = levels.findIndex((cells) => countOf(cells) <= rays);
    const level = affordable < 0 ? levels.length - 1 : affordable;
    const parts = [ambient, key].filter(({ finest }) => finest > level);
    return parts.length > 0 ? [matter, ...parts].map((builds) => builds.at(level)) : [];
  }

  return {
    code: [layoutsCode, shadingCode],
    layout: [
      { buffer: {} },
      { sampler: {} },
      { texture: { viewDimension: '3d' } },
      { texture: { viewDimension: '3d' } },
    ],
    get isFinished() {
      return ambient.finest === 0 && key.finest === 0;
    },
    async *build(rays, milliseconds) {
      for (const build of lacking(rays)) yield* build.inSlices(device, milliseconds);
    },
    bindings(rays, eye) {
      for (const build of lacking(rays)) build.finish();
      const { shadows, occlusion, glow, gloss } = light;
      const lighting = {
        key: fieldOf(levels[key.finest], KEY_CLEARANCE, eye),
        ambient: fieldOf(levels[ambient.finest], AMBIENT_CLEARANCE, eye),
        keyColor: scale(light.color, light.intensity),
        ambientColor: scale(light.ambientColor, light.ambientIntensity),
        up: axes.up,
      };
      device.queue.writeBuffer(
        uniforms,
        0,
        packLight('Lighting', { ...lighting, towardsKey, shadows, occlusion, glow, gloss }),
      );
      return [uniforms, sampler, key.at(key.finest).result, ambient.at(ambient.finest).result];
    },
  };
}

function fieldOf({ corner, size, side }: Cells, clearance: number, eye: Vec3): StructValue {
  const perMillimetre = mapVec3((axis) => 1 / (size[axis] * side));
  return {
    origin: mapVec3((axis) => (eye[axis] - corner[axis]) * perMillimetre[axis]),
    scale: perMillimetre,
    clearance: clearance * side,
  };
}
