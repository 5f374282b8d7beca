import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type Gpu, NoDeviceError, requestGpu } from '../gpu/device.ts';
import { adapterEnvironment, loadDawn } from './dawn.ts';

/** Set in the second process, which need not look for an adapter again. */
const RESTARTED = 'VOXLUME_RESTARTED';
const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs the task with a device. A software adapter needs the whole program to start again, in another process. */
export async function withDevice(task: (gpu: Gpu) => Promise<void>): Promise<void> {
  const variables = process.env[RESTARTED] ? {} : await adapterEnvironment();
  if (Object.keys(variables).length > 0) return restart(variables);
  const gpu = await requestGpu(await loadDawn());
  try {
    await task(gpu);
  } finally {
    gpu.device.destroy();
  }
}

/** A device that has failed goes on answering, with empty pictures. The returned function throws if it has. */
export function watchForFailure(device: GPUDevice): () => void {
  let loss: string | undefined;
  const errors: string[] = [];
  void device.lost.then(({ message }) => (loss = message));
  device.addEventListener('uncapturederror', (event) => {
    event.preventDefault();
    errors.push(event.error.message.split('\n')[0]);
  });
  return () => {
    if (loss !== undefined) throw new NoDeviceError(`The graphics device was lost. ${loss}`);
    if (errors.length > 0) throw new Error(`The graphics device could not draw it. ${errors.splice(0)[0]}`);
  };
}

async function restart(variables: Record<string, string>): Promise<void> {
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: 'inherit',
    env: { ...process.env, ...variables, [RESTARTED]: '1' },
  });
  const passOn = (signal: NodeJS.Signals): void => void child.kill(signal);
  for (const signal of STOPPING_SIGNALS) process.on(signal, passOn);
  const [status, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
  for (const stopping of STOPPING_SIGNALS) process.off(stopping, passOn);
  if (signal === null) process.exitCode = status ?? 1;
  else if (STOPPING_SIGNALS.some((stopping) => stopping === signal)) process.kill(process.pid, signal);
  else throw new Error(`Drawing was ended by ${signal}. The machine may have run out of memory.`);
}
