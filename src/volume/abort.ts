/**
 * Runs `task` with a controller of its own, which follows `signal` and is aborted when the task ends, so that
 * nothing which the task started outlives it.
 */
export async function withOwnAbort<T>(
  signal: AbortSignal | undefined,
  task: (controller: AbortController) => Promise<T>,
): Promise<T> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const follow = (): void => controller.abort(signal?.reason);
  signal?.addEventListener('abort', follow);
  try {
    return await task(controller);
  } finally {
    signal?.removeEventListener('abort', follow);
    controller.abort();
  }
}

/** Stops waiting when `signal` is aborted. The work behind the promise goes on. */
export function unlessAborted<T>(pending: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) stop();
    signal?.addEventListener('abort', stop);
    void pending.then(resolve, reject).finally(() => signal?.removeEventListener('abort', stop));
  });
}

export async function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const elapsed = new Promise((resolve) => (timer = setTimeout(resolve, milliseconds)));
  await unlessAborted(elapsed, signal).finally(() => clearTimeout(timer));
}
