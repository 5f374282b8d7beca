import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import type { Drawer, PeerSetup } from './protocol.ts';
import type { Remote } from './remote.ts';

/** The system's own, for which Debian installs VTK. */
export const PYTHON = '/usr/bin/python3';
const VERSION_SCRIPT = 'from vtkmodules.vtkCommonCore import vtkVersion; print(vtkVersion.GetVTKVersion())';

/** Undefined unless both python3-vtk9 and xvfb are installed. */
export function nativeVtkVersion(): string | undefined {
  const { status, stdout } = spawnSync(PYTHON, ['-c', VERSION_SCRIPT], { encoding: 'utf8' });
  return status === 0 && spawnSync('xvfb-run', ['--help']).status === 0 ? stdout.trim() : undefined;
}

export function startNativeVtk(size: number): Remote<Drawer<PeerSetup>> {
  const child = spawn(
    'xvfb-run',
    ['--auto-servernum', `--server-args=-screen 0 ${size}x${size}x24`, PYTHON, 'bench/peers/fixed_point.py'],
    { stdio: ['pipe', 'pipe', 'inherit'] },
  );
  const exit = once(child, 'exit');
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function call<Result>(...request: unknown[]): Promise<Result> {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const reply = await replies.next();
    if (reply.done) throw new Error('VTK stopped.');
    return JSON.parse(reply.value) as Result;
  }
  return {
    open: (setup) => call('open', setup),
    draw: (camera) => call('draw', camera),
    pixels: async () => Buffer.from(await call<string>('pixels'), 'base64'),
    async close() {
      child.stdin.end();
      await exit;
    },
  };
}
