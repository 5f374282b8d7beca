import type { ReadOptions } from '../formats/reader.ts';
import { InputError } from '../volume/input-error.ts';

type Reply =
  | { readonly stage: string; readonly fraction: number }
  | { readonly question: unknown }
  | { readonly result: unknown }
  | { readonly message: string; readonly isInputError: boolean };

interface Caller extends ReadOptions {
  /** Gives what the task asks for on its way. The array is handed over, not copied. */
  readonly answer?: (question: never) => ArrayBufferView;
}

interface Callbacks {
  readonly onProgress: NonNullable<ReadOptions['onProgress']>;
  /** One question at a time. */
  readonly ask: (question: unknown) => Promise<unknown>;
}

/** Runs the one task of a worker, which ends with it. The signal stops it even in the middle of a loop. */
export function resultOf<Result>(
  worker: Worker,
  request: unknown,
  { signal, onProgress, answer }: Caller,
): Promise<Result> {
  const ended = new AbortController();
  return new Promise<Result>((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => reject(signal.reason as Error), ended);
    worker.onerror = ({ message }) =>
      reject(new Error(`The worker stopped: ${message || 'it could not be loaded'}.`));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ('stage' in data) onProgress?.(data.stage, data.fraction);
      else if ('result' in data) resolve(data.result as Result);
      else if ('message' in data)
        reject(data.isInputError ? new InputError(data.message) : new Error(data.message));
      else if (answer) {
        const array = answer(data.question as never);
        worker.postMessage(array, [array.buffer]);
      }
    };
    worker.postMessage(request);
  }).finally(() => {
    ended.abort();
    worker.terminate();
  });
}

/** The worker's side of `resultOf`. */
export function serveTask(
  task: (
    request: never,
    callbacks: Callbacks,
  ) => Promise<{ result: unknown; transfer: readonly ArrayBufferView[] }>,
): void {
  const reply = (message: Reply, transfer: readonly ArrayBufferView[] = []): void =>
    self.postMessage(message, { transfer: [...new Set(transfer.map(({ buffer }) => buffer))] });
  const nextMessage = (): Promise<unknown> =>
    new Promise((resolve) => (self.onmessage = ({ data }) => resolve(data)));
  const callbacks: Callbacks = {
    onProgress: (stage, fraction) => reply({ stage, fraction }),
    ask(question) {
      reply({ question });
      return nextMessage();
    },
  };
  nextMessage()
    .then((request) => task(request as never, callbacks))
    .then(({ result, transfer }) => reply({ result }, transfer))
    .catch((error: unknown) =>
      reply({
        message: error instanceof Error ? error.message : String(error),
        isInputError: error instanceof InputError,
      }),
    );
}
