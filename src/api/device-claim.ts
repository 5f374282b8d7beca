import { NoDeviceError, requestGpu } from '../gpu/device.ts';

/** One viewer's or renderer's use of a device. */
export interface DeviceClaim {
  readonly device: GPUDevice;
  /** Aborts with a NoDeviceError if the device is lost while it is claimed. */
  readonly lost: AbortSignal;
  release(): void;
}

interface DeviceState {
  readonly claims: Set<AbortController>;
  loss?: NoDeviceError;
}

/** One watcher for each device: a `lost.then` for each claim would keep every disposed viewer alive. */
const states = new WeakMap<GPUDevice, DeviceState>();

let shared: { readonly device: Promise<GPUDevice>; users: number } | undefined;

/** The host's device, or else the one that all share, which is destroyed with its last claim. */
export async function claimDevice(hostDevice?: GPUDevice): Promise<DeviceClaim> {
  if (hostDevice) return watch(hostDevice);
  if (import.meta.env.SSR && !('navigator' in globalThis && 'gpu' in navigator))
    throw new NoDeviceError(
      'Node has no WebGPU of its own. Pass a "device", such as one from the webgpu package.',
    );

  const mine = (shared ??= { device: requestGpu(navigator.gpu).then(({ device }) => device), users: 0 });
  const retire = (): void => {
    if (shared === mine) shared = undefined;
  };
  mine.users++;
  const device = await mine.device.catch((error: unknown) => {
    retire();
    throw error;
  });
  const claim = watch(device);
  claim.lost.addEventListener('abort', retire);
  return {
    ...claim,
    release() {
      claim.release();
      if (--mine.users > 0) return;
      retire();
      device.destroy();
    },
  };
}

function watch(device: GPUDevice): DeviceClaim {
  const { claims, loss } = states.get(device) ?? startWatching(device);
  if (loss) throw loss;
  const claim = new AbortController();
  claims.add(claim);
  return { device, lost: claim.signal, release: () => void claims.delete(claim) };
}

function startWatching(device: GPUDevice): DeviceState {
  const state: DeviceState = { claims: new Set() };
  states.set(device, state);
  void device.lost.then(({ message }) => {
    state.loss = new NoDeviceError(`The graphics device was lost. ${message}`.trim());
    for (const claim of state.claims) claim.abort(state.loss);
  });
  return state;
}
