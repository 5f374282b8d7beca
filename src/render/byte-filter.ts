import probeCode from '../../shaders/byte-filter-probe.wgsl';
import { bufferWith, readBuffer } from '../gpu/buffers.ts';
import { bindGroup, dispatch } from '../gpu/pipelines.ts';
import type { Context } from './context.ts';

const SAMPLES = 256;
const WORKGROUP = [64, 1] as const;
/** In stored units. The ray caster rounds to eighths, which hides as much. */
const TOLERANCE = 1 / 16;

const verdicts = new WeakMap<GPUDevice, Promise<boolean>>();

/**
 * Whether 16-bit values survive being filtered as a low and a high byte. A sampler may round what it filters
 * to little more than the format's own precision, and the high byte's error counts 256-fold.
 */
export function filtersBytesExactly(context: Context): Promise<boolean> {
  const verdict = verdicts.get(context.device) ?? probe(context);
  verdicts.set(context.device, verdict);
  return verdict;
}

/** Each slice has 256 n - 1 and 256 n as a checkerboard: every step between them carries into the high byte. */
async function probe({ device, pipelines }: Context): Promise<boolean> {
  const pipeline = await pipelines.get([probeCode]);
  const size = [2, 2, SAMPLES];
  const lowest = (slice: number): number => Math.max(256 * slice - 1, 0);
  const voxels = new Uint16Array(4 * SAMPLES).map((_, at) => lowest(at >> 2) + [0, 1, 1, 0][at % 4]);
  const fractions = (slice: number): number[] => [((slice * 37) % 256) / 256, ((slice * 101) % 256) / 256];
  const points = Array.from({ length: SAMPLES }, (_, slice) => [
    ...fractions(slice).map((fraction) => (0.5 + fraction) / 2),
    (slice + 0.5) / SAMPLES,
    0,
  ]);

  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({ size, dimension: '3d', format: 'rg8unorm', usage });
  const samples = bufferWith(
    device,
    GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC,
    Float32Array.from(points.flat()),
  );
  try {
    device.queue.writeTexture({ texture }, voxels, { bytesPerRow: 4, rowsPerImage: 2 }, size);
    const sampler = device.createSampler({ magFilter: 'linear', minFilter: 'linear' });
    const group = bindGroup(device, pipeline.getBindGroupLayout(0), [texture, sampler, samples]);
    dispatch(device, pipeline, [group], [SAMPLES, 1, 1], WORKGROUP);
    const results = new Float32Array(await readBuffer(device, samples));
    return points.every((_, slice) => {
      const [x, y] = fractions(slice);
      return Math.abs(results[4 * slice + 3] - (lowest(slice) + x + y - 2 * x * y)) < TOLERANCE;
    });
  } finally {
    texture.destroy();
    samples.destroy();
  }
}
