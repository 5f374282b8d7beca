import type { ReadOptions } from '../formats/reader.ts';
import { UnknownFormatError } from '../formats/unknown-format-error.ts';
import { InputError } from '../volume/input-error.ts';
import type { Failure, LoadReply, LoadRequest, LoadService } from './load-protocol.ts';

/** The page's end of a loading worker. */
export class LoadClient {
  onProgress: ReadOptions['onProgress'];
  readonly #worker = new Worker(new URL('./load-worker.ts', import.meta.url), { type: 'module' });
  readonly #calls = new Map<number, { resolve(result: unknown): void; reject(error: unknown): void }>();
  #nextCall = 0;
  #closedBy?: Error;

  constructor() {
    this.#worker.onmessage = ({ data }: MessageEvent<LoadReply>) => {
      if ('stage' in data) return this.onProgress?.(data.stage, data.fraction);
      const call = this.#calls.get(data.call);
      this.#calls.delete(data.call);
      if ('failure' in data) call?.reject(errorOf(data.failure));
      else call?.resolve(data.result);
    };
    this.#worker.onerror = ({ message }) =>
      this.close(new Error(`The reader stopped: ${message || 'it could not be loaded'}.`));
  }

  call<M extends keyof LoadService>(
    method: M,
    ...args: Parameters<LoadService[M]>
  ): ReturnType<LoadService[M]> {
    return new Promise((resolve, reject) => {
      if (this.#closedBy) throw this.#closedBy;
      const request: LoadRequest = { call: this.#nextCall++, method, args };
      this.#calls.set(request.call, { resolve, reject });
      this.#worker.postMessage(request);
    }) as ReturnType<LoadService[M]>;
  }

  /** Stops the worker even in the middle of a loop, and frees all that it held. */
  close(reason: Error = new DOMException('Loading was cancelled.', 'AbortError')): void {
    this.#closedBy = reason;
    this.#worker.terminate();
    for (const call of this.#calls.values()) call.reject(reason);
    this.#calls.clear();
  }
}

function errorOf({ message, isInputError, unknownFile }: Failure): Error {
  if (unknownFile) return new UnknownFormatError(message, unknownFile.fileName, unknownFile.size);
  return isInputError ? new InputError(message) : new Error(message);
}
