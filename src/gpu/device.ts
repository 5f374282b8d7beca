/** There is no WebGPU device to draw with. The message says why. */
export class NoDeviceError extends Error {
  override readonly name = 'NoDeviceError';
}

export interface Gpu {
  readonly device: GPUDevice;
  /** For people: it labels every timing. */
  readonly adapter: string;
}

/** Everything works without these; they make it faster or let it hold more. */
const WANTED_FEATURES: readonly GPUFeatureName[] = ['float32-filterable'];
const WANTED_LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxTextureDimension2D',
  'maxTextureDimension3D',
] as const;

export async function requestGpu(gpu: GPU | undefined): Promise<Gpu> {
  if (!gpu) throw new NoDeviceError('This browser does not offer WebGPU.');
  const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new NoDeviceError('WebGPU found no graphics adapter that it can use.');
  const device = await adapter.requestDevice({
    requiredFeatures: WANTED_FEATURES.filter((feature) => adapter.features.has(feature)),
    requiredLimits: Object.fromEntries(WANTED_LIMITS.map((limit) => [limit, adapter.limits[limit]])),
  });
  const { description, vendor, architecture } = adapter.info;
  return { device, adapter: description || `${vendor} ${architecture}`.trim() || 'unknown adapter' };
}

export function filtersFloats(device: GPUDevice): boolean {
  return device.features.has('float32-filterable');
}
