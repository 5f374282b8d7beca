// What most readers share comes with the worker, so that a reader arrives in one round trip and not in three.
import '../formats/data-files.ts';
import '../formats/voxels/read-voxels.ts';

import { chooseSeries } from '../formats/choose-series.ts';
import { findVolumes } from '../formats/find-volumes.ts';
import { inputFromFiles } from '../formats/input.ts';
import type { Candidate, ReadOptions } from '../formats/reader.ts';
import { UnknownFormatError } from '../formats/unknown-format-error.ts';
import { inputFromUrls } from '../formats/url-input.ts';
import { InputError } from '../volume/input-error.ts';
import { type Scan, analyse } from '../volume/scan.ts';
import type { Volume } from '../volume/volume.ts';
import type { Failure, LoadCall, LoadReply, LoadRequest, LoadService } from './load-protocol.ts';
import { openSample } from './open-sample.ts';

const reply = (message: LoadReply, transfer: Transferable[] = []): void =>
  self.postMessage(message, { transfer });

let candidates: readonly Candidate[] = [];
const running = new Map<number, AbortController>();

function analysed(volume: Volume, { signal, onProgress }: ReadOptions): Scan {
  signal?.throwIfAborted();
  onProgress?.('Analysing', 1);
  return analyse(volume);
}

const serviceWith = (options: ReadOptions): LoadService => ({
  async find(origin, raw) {
    const input =
      typeof origin === 'string' ? await inputFromUrls([origin], options) : inputFromFiles(origin);
    candidates = await findVolumes(input, { ...options, raw });
    return candidates.map(({ id, description, dimensions, frames, isStreamed }) => ({
      id,
      description,
      dimensions,
      frames,
      isStreamed,
    }));
  },
  thumbnail: async (id) => chooseSeries(candidates, id).chosen.thumbnail?.(),
  read: async (id, part) =>
    analysed(await chooseSeries(candidates, id).chosen.read({ ...part, ...options }), options),
  sample: async (id, part) => analysed(await openSample(id, { ...part, ...options }), options),
});

function failureOf(error: unknown): Failure {
  return {
    message: error instanceof Error ? error.message : String(error),
    isInputError: error instanceof InputError,
    unknownFile:
      error instanceof UnknownFormatError ? { fileName: error.fileName, size: error.size } : undefined,
  };
}

async function answer({ call, method, args }: LoadCall): Promise<void> {
  const controller = new AbortController();
  running.set(call, controller);
  const service = serviceWith({
    signal: controller.signal,
    onProgress: (stage, fraction) => reply({ call, stage, fraction }),
  });
  try {
    const result = await (
      service[method] as (...args: readonly unknown[]) => Promise<Partial<Scan> | undefined>
    )(...args);
    reply({ call, result }, [...new Set(result?.volume?.frames.map(({ buffer }) => buffer as ArrayBuffer))]);
  } catch (error) {
    reply({ call, failure: failureOf(error) });
  } finally {
    running.delete(call);
  }
}

self.onmessage = ({ data }: MessageEvent<LoadRequest>) =>
  'cancel' in data ? running.get(data.cancel)?.abort() : void answer(data);
