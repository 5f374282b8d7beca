const POLL_MILLISECONDS = 4;

/** Firefox looks for finished work only every 100 ms, and whenever something is submitted. */
function looksSeldom(): boolean {
  const { navigator } = globalThis as { navigator?: { userAgent?: string } };
  return navigator?.userAgent?.includes('Firefox/') ?? false;
}

/** Has a promise that waits for the device's queue settle as soon as that work is done. */
export function promptly<T>(device: GPUDevice, waiting: Promise<T>): Promise<T> {
  if (!looksSeldom()) return waiting;
  const timer = setInterval(() => device.queue.submit([]), POLL_MILLISECONDS);
  return waiting.finally(() => clearInterval(timer));
}

/** Resolves when all that has been submitted is done. Frames and slices are sized by how long that takes. */
export function workDone(device: GPUDevice): Promise<undefined> {
  return promptly(device, device.queue.onSubmittedWorkDone());
}
