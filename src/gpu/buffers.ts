import { InputError } from '../volume/input-error.ts';
import type { Resource } from './resource-cache.ts';
import { promptly } from './waiting.ts';

export function bufferWith(device: GPUDevice, usage: number, data: ArrayBuffer | Float32Array): GPUBuffer {
  const buffer = device.createBuffer({
    size: Math.max(data.byteLength, 16),
    usage: usage | GPUBufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, data);
  return buffer;
}

export function storageBuffer(device: GPUDevice, size: number): GPUBuffer {
  return device.createBuffer({ size, usage: GPUBufferUsage.STORAGE });
}

/** The device could not allocate something. Less data may fit. */
export class OutOfMemoryError extends InputError {}

/** Makes a large allocation, and reports a failure now rather than through every later use. */
export async function allocate<T extends Resource>(
  device: GPUDevice,
  purpose: string,
  create: () => T,
): Promise<T> {
  device.pushErrorScope('out-of-memory');
  const created = create();
  if (!(await device.popErrorScope())) return created;
  created.destroy();
  throw new OutOfMemoryError(`The graphics card has too little memory for ${purpose}.`);
}

/** The rows of a texture with four bytes per texel, tightly packed. */
export async function readTexture(
  device: GPUDevice,
  texture: GPUTexture,
  width: number,
  height: number,
): Promise<Uint8Array> {
  const rowBytes = width * 4;
  const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
  const padded = new Uint8Array(
    await readBack(device, bytesPerRow * height, (encoder, buffer) =>
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]),
    ),
  );
  for (let row = 1; row < height; row++)
    padded.copyWithin(row * rowBytes, row * bytesPerRow, row * bytesPerRow + rowBytes);
  return padded.subarray(0, rowBytes * height);
}

export function readBuffer(device: GPUDevice, source: GPUBuffer): Promise<ArrayBuffer> {
  return readBack(device, source.size, (encoder, buffer) =>
    encoder.copyBufferToBuffer(source, 0, buffer, 0, source.size),
  );
}

async function readBack(
  device: GPUDevice,
  size: number,
  copy: (encoder: GPUCommandEncoder, buffer: GPUBuffer) => void,
): Promise<ArrayBuffer> {
  const buffer = device.createBuffer({ size, usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ });
  try {
    const encoder = device.createCommandEncoder();
    copy(encoder, buffer);
    device.queue.submit([encoder.finish()]);
    await promptly(device, buffer.mapAsync(GPUMapMode.READ));
    return buffer.getMappedRange().slice(0);
  } finally {
    buffer.destroy();
  }
}
