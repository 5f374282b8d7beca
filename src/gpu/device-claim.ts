import { type Gpu, NoDeviceError, requestGpu } from './device.ts';

/** One viewer's or renderer's use of a device. */
export interface DeviceClaim extends Gpu {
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

let shared: { readonly gpu: Promise<Gpu>; users: number } | undefined;

/** The device that all share. It is destroyed with its last claim, and a lost one is not handed out again. */
export async function claimSharedDevice(entryPoint: GPU | undefined): Promise<DeviceClaim> {
  const mine = (shared ??= { gpu: requestGpu(entryPoint), users: 0 });
  const retire = (): void => {
    if (shared === mine) shared = undefined;
  };
  mine.users++;
  const gpu = await mine.gpu.catch((error: unknown) => {
    retire();
    throw error;
  });
  const claim = claimDevice(gpu);
  claim.lost.addEventListener('abort', retire);
  return {
    ...claim,
    release() {
      claim.release();
      if (--mine.users > 0) return;
      retire();
      gpu.device.destroy();
    },
  };
}

/** A claim on a device that someone else owns. It throws if the device is known to be lost. */
export function claimDevice(gpu: Gpu): DeviceClaim {
  const { claims, loss } = states.get(gpu.device) ?? startWatching(gpu.device);
  if (loss) throw loss;
  const claim = new AbortController();
  claims.add(claim);
  return { ...gpu, lost: claim.signal, release: () => void claims.delete(claim) };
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
