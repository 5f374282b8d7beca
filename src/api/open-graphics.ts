import { claimDevice, claimSharedDevice } from '../gpu/device-claim.ts';
import { NoDeviceError } from '../gpu/device.ts';
import { checkMemory } from '../viewer/budget.ts';
import { Graphics } from '../viewer/graphics.ts';
import type { DeviceOptions } from './types.ts';

/** On the host's device, or else on the one that all share. */
export function openGraphics({ device, memory }: DeviceOptions): Promise<Graphics> {
  checkMemory(memory);
  return Graphics.open(async () => {
    if (device)
      return claimDevice({ device: typeof device === 'function' ? await device() : device, adapter: '' });
    if (import.meta.env.SSR && !('navigator' in globalThis && 'gpu' in navigator))
      throw new NoDeviceError(
        'Node has no WebGPU of its own. Pass a "device", such as one from the webgpu package.',
      );
    return claimSharedDevice(navigator.gpu);
  });
}
