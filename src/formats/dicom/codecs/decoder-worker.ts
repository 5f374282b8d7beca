import type { PixelFormat } from '../pixel-format.ts';
import type { RawFrame } from '../samples.ts';
import { decodeFrame } from './decode.ts';

export interface Job {
  readonly encoded: Uint8Array;
  readonly format: PixelFormat;
}

/** Null when decoding failed. The pool then repeats the job itself, which yields the error with its class. */
export type Reply = RawFrame | null;

addEventListener('message', ({ data }: MessageEvent<Job>) => {
  decodeFrame(data.encoded, data.format).then(
    (frame) => postMessage(frame satisfies Reply, { transfer: [frame.bytes.buffer] }),
    () => postMessage(null satisfies Reply),
  );
});
