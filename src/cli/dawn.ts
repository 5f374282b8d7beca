import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { NoDeviceError } from '../gpu/device.ts';
import { swiftShaderEnvironment } from './chromium.ts';

const NAP_MILLISECONDS = 0.3;

/** Dawn shuts down, with every device, once its entry point is collected. */
let entryPoint: GPU | undefined;

/** WebGPU in Node. It also defines the globals that a browser has, such as GPUBufferUsage. */
export async function loadDawn(): Promise<GPU> {
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);
  if (!entryPoint) napWhileWaiting();
  return (entryPoint ??= create([]));
}

/**
 * While any of its promises is pending, Dawn polls in every turn of the event loop. That takes a whole core,
 * which a software adapter needs, so the thread then sleeps a little in each turn.
 */
function napWhileWaiting(): void {
  const never = new Int32Array(new SharedArrayBuffer(4));
  let pending = 0;
  let isNapping = false;
  function nap(): void {
    isNapping = pending > 0;
    if (!isNapping) return;
    Atomics.wait(never, 0, 0, NAP_MILLISECONDS);
    setImmediate(nap);
  }
  const slowCalls = [
    [GPUQueue.prototype, 'onSubmittedWorkDone'],
    [GPUBuffer.prototype, 'mapAsync'],
    [GPUDevice.prototype, 'createComputePipelineAsync'],
  ] as const;
  for (const [prototype, name] of slowCalls) {
    const call = Reflect.get(prototype, name) as (...args: unknown[]) => Promise<unknown>;
    Reflect.set(prototype, name, function (this: unknown, ...args: unknown[]) {
      const result = call.apply(this, args);
      pending++;
      if (!isNapping) setImmediate(nap);
      isNapping = true;
      return result.finally(() => pending--);
    });
  }
}

/**
 * The variables that a process must start with for Dawn to find an adapter: none if there is a GPU.
 * They cannot be set later, because the system reads the library path only at the start.
 */
export async function adapterEnvironment(): Promise<Record<string, string>> {
  const dawn = resolveDawn();
  if (await findsAdapter(dawn, {})) return {};
  const software = await swiftShaderEnvironment();
  if (software && (await findsAdapter(dawn, software))) return software;
  throw new NoDeviceError(
    'There is no GPU that WebGPU can use. To draw without one, install Chrome or Chromium (or name it in ' +
      'VOXLUME_CHROME), or run "npm install @sparticuz/chromium" where Voxlume is installed.',
  );
}

function resolveDawn(): string {
  try {
    return createRequire(import.meta.url).resolve('webgpu');
  } catch {
    throw new NoDeviceError('Drawing outside a browser needs Dawn. Run "npm install webgpu".');
  }
}

/** In a process of its own, because Dawn reports each missing driver on standard error. */
function findsAdapter(dawn: string, variables: Record<string, string>): Promise<boolean> {
  const script = `import(require('node:url').pathToFileURL(process.argv[1]))
    .then(({ create }) => (globalThis.gpu = create([])).requestAdapter())
    .then((adapter) => process.exit(adapter && adapter.info.device !== 'null-backend' ? 0 : 1))`;
  return promisify(execFile)(process.execPath, ['-e', script, dawn], {
    env: { ...process.env, ...variables },
  }).then(
    () => true,
    () => false,
  );
}
