import { findVolumes } from '../formats/find-volumes.ts';
import { inputFromFiles } from '../formats/input.ts';
import type { Candidate, ReadOptions } from '../formats/reader.ts';
import { UnknownFormatError } from '../formats/unknown-format-error.ts';
import { inputFromUrls } from '../formats/url-input.ts';
import { InputError } from '../volume/input-error.ts';
import { type Scan, analyse } from '../volume/scan.ts';
import type { Volume } from '../volume/volume.ts';
import type { Failure, LoadReply, LoadRequest, LoadService } from './load-protocol.ts';
import { openSample } from './open-sample.ts';

const reply = (message: LoadReply, transfer: Transferable[] = []): void =>
  self.postMessage(message, { transfer });
const options: ReadOptions = { onProgress: (stage, fraction) => reply({ stage, fraction }) };

let candidates = new Map<string, Candidate>();

function analysed(volume: Volume): Scan {
  options.onProgress?.('Analysing', 1);
  return analyse(volume);
}

const service: LoadService = {
  async find(origin, raw) {
    const input =
      typeof origin === 'string' ? await inputFromUrls([origin], options) : inputFromFiles(origin);
    const found = await findVolumes(input, { ...options, raw });
    candidates = new Map(found.map((candidate) => [candidate.id, candidate]));
    return found.map(({ id, description, dimensions, frames }) => ({ id, description, dimensions, frames }));
  },
  thumbnail: async (id) => candidates.get(id)?.thumbnail?.(),
  async read(id) {
    const candidate = candidates.get(id);
    if (!candidate) {
      throw new InputError(
        `These files hold no series "${id}". They hold "${[...candidates.keys()].join('", "')}".`,
      );
    }
    candidates.clear();
    return analysed(await candidate.read(options));
  },
  sample: async (id) => analysed(await openSample(id, options)),
};

function failureOf(error: unknown): Failure {
  return {
    message: error instanceof Error ? error.message : String(error),
    isInputError: error instanceof InputError,
    unknownFile:
      error instanceof UnknownFormatError ? { fileName: error.fileName, size: error.size } : undefined,
  };
}

async function answer({ call, method, args }: LoadRequest): Promise<void> {
  try {
    const result = await (
      service[method] as (...args: readonly unknown[]) => Promise<Partial<Scan> | undefined>
    )(...args);
    reply({ call, result }, [...new Set(result?.volume?.frames.map(({ buffer }) => buffer as ArrayBuffer))]);
  } catch (error) {
    reply({ call, failure: failureOf(error) });
  }
}

self.onmessage = ({ data }: MessageEvent<LoadRequest>) => void answer(data);
