import type { ReadOptions } from '../formats/reader.ts';
import { UnknownFormatError } from '../formats/unknown-format-error.ts';
import { InputError } from '../volume/input-error.ts';
import type { Failure, LoadReply, LoadRequest, LoadService } from './load-protocol.ts';

type Watching = Pick<ReadOptions, 'signal' | 'onProgress'>;

interface Pending extends Watching {
  resolve(result: unknown): void;
  reject(error: unknown): void;
}

/** The page's end of a loading worker. */
export class LoadClient {
  /** Hears of the calls that have no listener of their own. */
  onProgress: ReadOptions['onProgress'];
  readonly #worker = new Worker(new URL('./load-worker.ts', import.meta.url), { type: 'module' });
  readonly #calls = new Map<number, Pending>();
  #nextCall = 0;
  #closedBy?: Error;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<LoadReply>) => {
      const call = this.#calls.get(data.call);
      if (!call) return;
      if ('stage' in data) (call.onProgress ?? this.onProgress)?.(data.stage, data.fraction);
      else if ('failure' in data) call.reject(errorOf(data.failure));
      else call.resolve(data.result);
    };
    this.#worker.onerror = ({ message }) =>
      this.close(new Error(`The reader stopped: ${message || 'it could not be loaded'}.`));
  }

  call<M extends keyof LoadService>(
    method: M,
    ...args: Parameters<LoadService[M]>
  ): ReturnType<LoadService[M]> {
    return this.callWith({}, method, ...args);
  }

  /** Its signal cancels this call alone: the worker, and what it has found, stay. */
  callWith<M extends keyof LoadService>(
    { signal, onProgress }: Watching,
    method: M,
    ...args: Parameters<LoadService[M]>
  ): ReturnType<LoadService[M]> {
    const call = this.#nextCall++;
    const cancel = (): void => {
      this.#send({ cancel: call });
      this.#calls.get(call)?.reject(signal?.reason);
    };
    return new Promise((resolve, reject) => {
      if (this.#closedBy) throw this.#closedBy;
      signal?.throwIfAborted();
      signal?.addEventListener('abort', cancel);
      this.#calls.set(call, { resolve, reject, onProgress });
      this.#send({ call, method, args });
    }).finally(() => {
      signal?.removeEventListener('abort', cancel);
      this.#calls.delete(call);
    }) as ReturnType<LoadService[M]>;
  }

  /** Stops the worker even in the middle of a loop, and frees all that it held. */
  close(reason: Error = new DOMException('Loading was cancelled.', 'AbortError')): void {
    this.#closedBy = reason;
    this.#worker.terminate();
    for (const call of this.#calls.values()) call.reject(reason);
    this.#calls.clear();
  }

  #send(request: LoadRequest): void {
    this.#worker.postMessage(request);
  }
}

function errorOf({ message, isInputError, unknownFile }: Failure): Error {
  if (unknownFile) return new UnknownFormatError(message, unknownFile.fileName, unknownFile.size);
  return isInputError ? new InputError(message) : new Error(message);
}
