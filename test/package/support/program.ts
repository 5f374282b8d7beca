import { type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** Starts a program that is stopped with the test, if it runs that long. */
export function start(program: string, args: string[], options: SpawnOptions = {}) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'], detached: true });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
  let isRunning = true;
  const ended = once(child, 'close').then(([status, signal]) => {
    isRunning = false;
    return { status, signal, ...output };
  });
  // Its whole group, since npm does not pass signals on.
  onTestFinished(() => void (isRunning && process.kill(-child.pid)));

  /** The first match in what it prints. */
  const printed = (pattern: RegExp) =>
    new Promise<string>((resolve, reject) => {
      const look = () => pattern.test(output.stdout) && resolve(pattern.exec(output.stdout)[0]);
      child.stdout.on('data', look);
      look();
      void ended.then(({ stderr }) => reject(new Error(`It ended without printing ${pattern}: ${stderr}`)));
    });
  return { child, output, ended, printed, address: () => printed(/http:\/\/127\.0\.0\.1:\S+(?=\n)/) };
}

export function writeFiles(folder: string, files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
}
