import keyCode from '../../../shaders/light/key.wgsl';
import { storageBuffer } from '../../gpu/buffers.ts';
import { type Dispatch, queueDispatches } from '../../gpu/dispatches.ts';
import { type Vec3, length, mapVec3 } from '../../volume/geometry.ts';
import type { Context } from '../context.ts';
import { Build, Builds } from './build.ts';
import type { Cells } from './cells.ts';
import { lightPipeline, lightTexture, packLight, workgroupsOver } from './passes.ts';

/** In square cells: the most that three neighbours can spread light, as SCATTERED_VARIANCE in key.wgsl. */
const SOFTEST = 0.66;

/** Of the light volume's diagonal: how far scattered light gets into solid matter before it falls to 1/e. */
const SCATTERING_REACH = 0.02;

/** How much of the key light, which lies along the unit vector `towards`, gets to each cell. */
export async function keyBuilds(
  { device, pipelines, lease }: Context,
  matter: Builds<GPUBuffer>,
  levels: readonly Cells[],
  towards: Vec3,
  softness: number,
): Promise<Builds<GPUTexture>> {
  const pipeline = await lightPipeline(pipelines, [keyCode]);
  const parts = towards.map(Math.abs);
  const onwards = parts.indexOf(Math.max(...parts));
  const [across, down] = [0, 1, 2].filter((axis) => axis !== onwards);
  const unit = (along: number): Vec3 => mapVec3((axis) => Number(axis === along));

  function begin(level: number): Build<GPUTexture> {
    const { size } = levels[level];
    const key = lightTexture(device, size, GPUTextureUsage.STORAGE_BINDING);
    const leaving = storageBuffer(device, 2 * 4 * size[across] * size[down]);
    const resources = [matter.at(level).result, leaving, key];
    const job = {
      size,
      across: unit(across),
      down: unit(down),
      onwards: unit(onwards),
      shift: [towards[across] / parts[onwards], towards[down] / parts[onwards]],
      variance: (SOFTEST * softness * levels[0].side) / levels[level].side,
      scatteredDepth: 1 / (SCATTERING_REACH * length(size)),
    };
    const dispatchOf = (swept: number): Dispatch => ({
      pipeline,
      resources,
      uniforms: packLight('LightPass', {
        ...job,
        swept,
        slice: towards[onwards] < 0 ? swept : size[onwards] - 1 - swept,
      }),
      workgroups: workgroupsOver(size[across], size[down]),
    });
    const queue = (from: number, to: number): void =>
      queueDispatches(
        device,
        Array.from({ length: to - from }, (_, index) => dispatchOf(from + index)),
      );
    return new Build(key, [{ slices: size[onwards], queue }], [leaving]);
  }
  // Panning and zooming change the direction by rounding alone.
  const direction = towards.map((part) => Math.round(part * 1e5)).join();
  return lease.get(['key light', matter, direction, softness], () => new Builds(begin));
}
