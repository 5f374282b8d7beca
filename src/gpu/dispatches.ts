import type { Vec3 } from '../volume/geometry.ts';
import { type Binding, groupLayoutOf, resourceOf } from './pipelines.ts';

/** A run of a compute shader that has one bind group. */
export interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  /** For binding 0. */
  readonly uniforms: ArrayBuffer;
  /** Bound from 1 on. */
  readonly resources: readonly Binding[];
  readonly workgroups: Vec3;
}

/** WebGPU's alignment of uniform bindings, which the uniforms must fit in. */
const UNIFORM_STRIDE = 256;

/** Queues them in order as one submission, which costs less than one for each. */
export function queueDispatches(device: GPUDevice, dispatches: readonly Dispatch[]): void {
  const bytes = new Uint8Array(UNIFORM_STRIDE * dispatches.length);
  const buffer = device.createBuffer({
    size: bytes.length,
    usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
  });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  dispatches.forEach(({ pipeline, uniforms, resources, workgroups }, index) => {
    const offset = index * UNIFORM_STRIDE;
    bytes.set(new Uint8Array(uniforms), offset);
    const bound = [{ buffer, offset, size: UNIFORM_STRIDE }, ...resources.map(resourceOf)];
    const entries = bound.map((resource, binding) => ({ binding, resource }));
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: groupLayoutOf(pipeline, 0), entries }));
    pass.dispatchWorkgroups(...workgroups);
  });
  pass.end();
  device.queue.writeBuffer(buffer, 0, bytes);
  device.queue.submit([encoder.finish()]);
  buffer.destroy();
}
