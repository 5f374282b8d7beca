import { afterEach, expect, test, vi } from 'vitest';
import { decodeFrame } from '../../../src/formats/dicom/codecs/decode.ts';
import { seriesSlices } from '../../support/dicom-writer.ts';
import { compressed } from './encoders.ts';
import { inputError, ramp, read, worstError } from './open.ts';

const positions = Array.from({ length: 40 }, (_, index) => index);
const slices = seriesSlices({ positions, value: ramp }).map((slice) => compressed('rle', slice));

/** Stands in for a browser's workers. The first is slow, so that replies come out of order. */
function stubWorkers({ failsAtJob = Infinity } = {}) {
  const workers = [];
  class StubWorker extends EventTarget {
    jobs = 0;
    running = true;
    delay = workers.push(this) === 1 ? 10 : 0;

    postMessage({ encoded, format }) {
      const fails = ++this.jobs === failsAtJob;
      setTimeout(async () => {
        const data = await decodeFrame(encoded, format).catch(() => null);
        if (this.running)
          this.dispatchEvent(fails ? new Event('error') : new MessageEvent('message', { data }));
      }, this.delay);
    }

    terminate() {
      this.running = false;
    }
  }
  vi.stubGlobal('Worker', StubWorker);
  vi.stubGlobal('navigator', { hardwareConcurrency: 3 });
  return workers;
}

afterEach(() => vi.unstubAllGlobals());

test('slices are shared among one worker for each core, which end with the read', async () => {
  const workers = stubWorkers();
  expect(worstError(await read(slices), ramp)).toBe(0);
  expect(workers.map(({ jobs, running }) => [jobs > 0, running])).toEqual(Array(3).fill([true, false]));
  expect(workers.reduce((sum, { jobs }) => sum + jobs, 0)).toBe(slices.length);
});

test('a few slices start no worker', async () => {
  const workers = stubWorkers();
  await read(slices.slice(0, 3));
  expect(workers).toEqual([]);
});

test('when a worker fails, the rest is decoded without any', async () => {
  const workers = stubWorkers({ failsAtJob: 2 });
  expect(worstError(await read(slices), ramp)).toBe(0);
  expect(workers.reduce((sum, { jobs }) => sum + jobs, 0)).toBeLessThan(slices.length);
});

test('a damaged slice is still an InputError, and ends the workers', async () => {
  const workers = stubWorkers();
  const damaged = { ...slices[9], PixelData: { fragments: [new Uint8Array(80)] } };
  await expect(read(slices.with(9, damaged))).rejects.toEqual(inputError(/^disc\/IM9: .*damaged/));
  expect(workers.map(({ running }) => running)).toEqual([false, false, false]);
});
