import { pause, withOwnAbort } from '../../volume/abort.ts';
import { InputError } from '../../volume/input-error.ts';
import { MAX_TOTAL_BYTES, formatBytes } from '../limits.ts';
import { Passing, Unanswered, explainSilence, refusalOf, shown } from './failures.ts';
import { Gate } from './gate.ts';

interface Ask {
  readonly signal?: AbortSignal;
  readonly method?: 'HEAD';
  /** What follows "bytes=". */
  readonly range?: string;
  /** True to go past the browser's cache. */
  readonly isFresh?: boolean;
  readonly onProgress?: (fraction: number) => void;
}

/** A successful answer. Its body is dropped unless it is read before `take` ends. */
export interface Answer {
  /** True if it holds the range that was asked for. A server may ignore that, and send the whole file. */
  readonly isPart: boolean;
  /** As the server states it, which for a compressed transfer is not the file's. */
  readonly length?: number;
  readonly modified?: string;
  bytes(): Promise<Uint8Array<ArrayBuffer>>;
  blob(): Promise<Blob>;
}

/** What a browser sends to an HTTP/1.1 host at once. More would only wait where their time is not known. */
export const PARALLEL_REQUESTS = 6;
const RETRIES = 4;
/** An address that has never answered is more likely wrong than unlucky. */
const RETRIES_OF_STRANGER = 1;
/** In milliseconds. */
const FIRST_BACK_OFF = 500;
const LONGEST_WAIT = 30_000;
const PATIENCE = 30_000;
/** A browser moves a large Blob to disk, and refuses what it has no room for. Node holds it in memory. */
const MOST_BYTES = 'location' in globalThis ? Infinity : MAX_TOTAL_BYTES;

/** The requests for one thing that the user opened: a few at a time, each tried again while that may help. */
export class WebClient {
  readonly #gate = new Gate(PARALLEL_REQUESTS);
  readonly #answered = new Set<string>();
  readonly #patience: number;

  /** `patience` is the milliseconds of silence after which a request counts as lost. */
  constructor(patience = PATIENCE) {
    this.#patience = patience;
  }

  /** A request keeps its turn while it backs off, so that a server in trouble gets less to do. */
  request<T>(address: URL, ask: Ask, take: (answer: Answer) => T | Promise<T>): Promise<T> {
    return this.#gate.run(ask.signal, async () => {
      for (let retry = 0; ; retry++) {
        try {
          return await this.#watched(ask.signal, (signal, onLife) =>
            this.#send(address, { ...ask, signal }, onLife).then(take),
          );
        } catch (error) {
          ask.signal?.throwIfAborted();
          if (!(error instanceof Passing) || error.wait > LONGEST_WAIT) throw error;
          const hasAnswered = this.#answered.has(address.origin);
          if (retry >= (hasAnswered ? RETRIES : RETRIES_OF_STRANGER)) {
            if (!(error instanceof Unanswered)) throw error;
            const reason = await this.#watched(ask.signal, (own) =>
              explainSilence(address, hasAnswered, own),
            );
            throw ask.signal?.aborted ? ask.signal.reason : reason;
          }
          // At random, so that requests which failed together do not come back together.
          await pause(Math.max(error.wait, Math.random() * FIRST_BACK_OFF * 2 ** retry), ask.signal);
        }
      }
    });
  }

  /** Aborts the task when it has shown no sign of life for too long. */
  #watched<T>(
    signal: AbortSignal | undefined,
    task: (signal: AbortSignal, onLife: () => void) => Promise<T>,
  ): Promise<T> {
    return withOwnAbort(signal, (controller) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const onLife = (): void => {
        clearTimeout(timer);
        if (!controller.signal.aborted) timer = setTimeout(() => controller.abort(), this.#patience);
      };
      controller.signal.addEventListener('abort', onLife);
      onLife();
      return task(controller.signal, onLife);
    });
  }

  async #send(address: URL, ask: Ask, onLife: () => void): Promise<Answer> {
    const { signal, method, range, isFresh, onProgress } = ask;
    const response = await fetch(address, {
      signal,
      method,
      headers: range === undefined ? {} : { range: `bytes=${range}` },
      // Chromium's cache would make the ranges of one file wait for each other.
      cache: isFresh || range !== undefined ? 'no-store' : 'default',
    }).catch(() => {
      throw signal?.aborted
        ? new Passing(`${shown(address)} could not be fetched: the server does not answer. Try again later.`)
        : new Unanswered('');
    });
    this.#answered.add(address.origin);
    if (!response.ok) throw refusalOf(address, response);
    const length = Number(response.headers.get('content-length') ?? NaN);
    const read = <T>(gather: (body: Response) => Promise<T>): Promise<T> =>
      readBody(address, response, gather, (received) => {
        onLife();
        onProgress?.(length > 0 ? Math.min(received / length, 1) : 0);
      });
    return {
      isPart: response.status === 206,
      length: Number.isNaN(length) ? undefined : length,
      modified: response.headers.get('last-modified') ?? undefined,
      bytes: async () => new Uint8Array(await read((body) => body.arrayBuffer())),
      blob: () => read((body) => body.blob()),
    };
  }
}

/** Tells a transfer that broke off, which is worth another try, from a body that there is no room for. */
async function readBody<T>(
  address: URL,
  { body, headers }: Response,
  gather: (body: Response) => Promise<T>,
  onReceived: (bytes: number) => void,
): Promise<T> {
  const stated = Number(headers.get('content-length'));
  const reader = body?.getReader();
  let received = 0;
  let failure: Passing | undefined;
  const counted = new ReadableStream<Uint8Array>({
    async pull(controller) {
      if (Math.max(stated, received) > MOST_BYTES) throw new RangeError();
      const next = await reader?.read().catch(() => {
        throw (failure = new Passing(`${shown(address)} stopped downloading part way. Try again.`));
      });
      if (next?.value) {
        onReceived((received += next.value.length));
        controller.enqueue(next.value);
      } else controller.close();
    },
  });
  return gather(new Response(counted)).catch(() => {
    throw (
      failure ??
      new InputError(
        `${shown(address)} is too large to download in one piece (${formatBytes(Math.max(stated, received))}). ` +
          'Save it and open it from your computer, or serve it uncompressed with range requests.',
      )
    );
  });
}
