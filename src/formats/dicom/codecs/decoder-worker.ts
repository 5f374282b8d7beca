import type { PixelFormat } from '../pixel-format.ts';
import type { RawFrame } from '../samples.ts';
import { decodeFrame } from './decode.ts';

export interface Job {
  readonly encoded: Uint8Array;
  readonly format: PixelFormat;
}

/** Null when decoding failed. The pool then repeats the job itself, which yields the error with its class. */
export type Reply = RawFrame | null;

// Assigned, not added: should this module be evaluated twice, a second reply would be taken for the next job's.
onmessage = ({ data }: MessageEvent<Job>): void => {
  decodeFrame(data.encoded, data.format).then(
    (frame) => postMessage(frame satisfies Reply, { transfer: [frame.bytes.buffer] }),
    () => postMessage(null satisfies Reply),
  );
};
