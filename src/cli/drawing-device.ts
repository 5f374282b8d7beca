import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { claimSharedDevice } from '../gpu/device-claim.ts';
import { Graphics } from '../viewer/graphics.ts';
import { describeRecovery } from '../viewer/wording.ts';
import { adapterEnvironment, loadDawn } from './dawn.ts';
import { clearProgress } from './progress.ts';

/** Set in the second process, which need not look for an adapter again. */
const RESTARTED = 'VOXLUME_RESTARTED';
const STOPPING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs the task with a device. A software adapter needs the whole program to start again, in another process. */
export async function withGraphics(task: (graphics: Graphics) => Promise<void>): Promise<void> {
  const variables = process.env[RESTARTED] ? {} : await adapterEnvironment();
  if (Object.keys(variables).length > 0) return restart(variables);
  const graphics = await Graphics.open(async () => {
    const claim = await claimSharedDevice(await loadDawn());
    // Drawing reports these in a line. Dawn would print them in full.
    claim.device.addEventListener('uncapturederror', (event) => event.preventDefault());
    return claim;
  });
  graphics.on('recovered', (recovery) => {
    clearProgress();
    console.error(`warning: ${describeRecovery(recovery)}`);
  });
  try {
    await task(graphics);
  } finally {
    graphics.dispose();
  }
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
  else
    throw new Error(
      `Drawing was ended by ${signal}. The machine may have run out of memory, or the view may have too many layers and modes for a software adapter.`,
    );
}
