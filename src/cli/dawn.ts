import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';
import { NoDeviceError } from '../gpu/device.ts';
import { swiftShaderEnvironment } from './chromium.ts';

/** Dawn shuts down, with every device, once its entry point is collected. */
let entryPoint: GPU | undefined;

/** WebGPU in Node. It also defines the globals that a browser has, such as GPUBufferUsage. */
export async function loadDawn(): Promise<GPU> {
  const { create, globals } = await import('webgpu');
  Object.assign(globalThis, globals);
  return (entryPoint ??= create([]));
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
