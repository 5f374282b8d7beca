import common from '../../../shaders/common.wgsl';
import cellsCode from '../../../shaders/light/cells.wgsl';
import layoutsCode from '../../../shaders/light/layouts.wgsl';
import layouts from '../../../shaders/light/layouts.wgsl?layouts';
import { queueDispatches } from '../../gpu/dispatches.ts';
import type { Binding, Constants, Pipelines } from '../../gpu/pipelines.ts';
import { type StructValue, packStructs } from '../../gpu/type-layout.ts';
import type { Vec3 } from '../../volume/geometry.ts';
import type { Stage } from './build.ts';

/** The side of the workgroups in shaders/light. */
const GROUP_SIDE = 8;

export function lightPipeline(
  pipelines: Pipelines,
  code: readonly string[],
  constants?: Constants,
): Promise<GPUComputePipeline> {
  return pipelines.get([common, layoutsCode, cellsCode, ...code], constants);
}

export function packLight(struct: 'LightPass' | 'Lighting', value: StructValue): ArrayBuffer {
  return packStructs(layouts[struct], [value]);
}

export function workgroupsOver(width: number, height: number): Vec3 {
  return [Math.ceil(width / GROUP_SIDE), Math.ceil(height / GROUP_SIDE), 1];
}

/** Eight bits are enough for light, and every device both writes and filters them. */
export function lightTexture(device: GPUDevice, size: Vec3, filling: number): GPUTexture {
  const usage = filling | GPUTextureUsage.TEXTURE_BINDING;
  return device.createTexture({ size: [...size], dimension: '3d', format: 'rgba8unorm', usage });
}

/** A pass with a thread for each texel of a grid. Its slices are the strips of light/cells.wgsl. */
export function stageOver(
  device: GPUDevice,
  pipeline: GPUComputePipeline,
  resources: readonly Binding[],
  job: StructValue & { readonly size: Vec3 },
): Stage {
  const { size } = job;
  return {
    slices: Math.ceil(size[1] / GROUP_SIDE) * size[2],
    queue: (from, to) =>
      queueDispatches(device, [
        {
          pipeline,
          resources,
          uniforms: packLight('LightPass', { ...job, firstSlice: from }),
          workgroups: workgroupsOver(size[0], GROUP_SIDE * (to - from)),
        },
      ]),
  };
}
