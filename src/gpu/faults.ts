import { OutOfMemoryError } from './buffers.ts';

/**
 * A device that has refused a command goes on answering, with empty pictures. This runs work that waits for it, and
 * fails on any error that no scope has caught. `check` fails sooner: call it after a wait. A scope around the work
 * would not do, since the scopes of tasks that take turns do not nest.
 */
export async function withoutFaults<T>(
  device: GPUDevice,
  work: (check: () => void) => Promise<T>,
): Promise<T> {
  const errors: GPUError[] = [];
  const note = ({ error }: GPUUncapturedErrorEvent): void => void errors.push(error);
  function check(): void {
    // What could not be allocated is invalid wherever it is used, so the other errors follow from that one.
    if (errors.some((error) => error instanceof GPUOutOfMemoryError))
      throw new OutOfMemoryError('The graphics card has too little memory for this scene.');
    if (errors.length > 0)
      throw new Error(`The graphics device could not draw it. ${errors[0].message.split('\n')[0]}`);
  }
  device.addEventListener('uncapturederror', note);
  try {
    return await work(check).finally(check);
  } finally {
    device.removeEventListener('uncapturederror', note);
  }
}
