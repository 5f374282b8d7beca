import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import type { Point } from '../src/scene/layout.ts';
import type { AppPage, Log } from './app-page.ts';
import type { Laboratory } from './laboratory.ts';
import { race } from './race.ts';
import { type Line, median, milliseconds, times, verdict } from './report.ts';
import { storeFile } from './scans.ts';

const DRAG_MILLISECONDS = 6000;
const MOVE_MILLISECONDS = 1000 / 60;
const SETTLING_FRAMES = 4;

/** A change of level that is turned back within this many frames is a flicker. */
const FLICKER_FRAMES = 10;

/** Between nudges: long enough for refinement to start, and uneven so as to meet it at any point. */
const PAUSES = Array.from({ length: 12 }, (_, index) => 250 + 17 * index);

/** `app` opens the page when it is first called. */
type FeelRow = (app: () => Promise<AppPage>, laboratory: Laboratory) => Promise<Line>;

export const FEEL_ROWS: Record<string, FeelRow> = {
  orbit: async (app) =>
    dragging(await app(), 'Frames while orbiting', '#picture', (angle) => ({
      x: 300 * Math.sin(angle),
      y: 40 * Math.sin(2 * angle),
    })),
  // The curve's foot goes to and fro at an even pace, so that each move changes which blocks are empty.
  transfer: async (app) =>
    dragging(
      await app(),
      'Frames while dragging the transfer function',
      '.transfer-handle.curve',
      (angle) => ({
        x: 16 * Math.asin(Math.sin(4 * angle)),
        y: 0,
      }),
    ),
  refinement: async (app) => interrupting(await app()),
  parse: (_, laboratory) => parsing(laboratory),
  async load(app) {
    const longest = Math.max(0, ...(await (await app()).loadSkull()).longTasks);
    const measured = longest ? milliseconds(longest) : 'under 50 ms';
    return line('Longest main-thread task during a load', measured, 'at most 100 ms', longest <= 100);
  },
  async javascript(app) {
    const { firstScripts } = await app();
    const [main, worker] = [false, true].map((isWorker) =>
      firstScripts
        .filter((script) => script.isWorker === isWorker)
        .reduce((sum, { bytes }) => sum + gzipSync(bytes).length / 1000, 0),
    );
    const measured = `${(main + worker).toFixed(0)} kB: main thread ${main.toFixed(0)}, worker ${worker.toFixed(0)}`;
    return line(
      'Gzipped JavaScript before the first picture',
      measured,
      'at most 200 kB',
      main + worker <= 200,
    );
  },
};

function line(measure: string, measured: string, target: string, isMet?: boolean): Line {
  return {
    Measure: measure,
    Measured: measured,
    Target: target,
    Result: isMet === undefined ? '' : verdict(isMet),
  };
}

/** `path` gives the pointer's offset as an angle goes once round. */
export async function dragging(
  app: AppPage,
  measure: string,
  selector: string,
  path: (angle: number) => Point,
): Promise<Line> {
  const target = await app.showBone();
  const log = await app.drag(app.page.locator(selector).first(), async (moveBy) => {
    // Like a hand, the pointer keeps its pace whether or not the page does.
    const moves = [];
    for (let time = 0; time < DRAG_MILLISECONDS; time += MOVE_MILLISECONDS) {
      moves.push(moveBy(path((2 * Math.PI * time) / DRAG_MILLISECONDS)));
      await sleep(MOVE_MILLISECONDS);
    }
    await Promise.all(moves);
  });
  const end = Math.max(...log.moves.map(({ handled }) => handled));
  const frames = log.frames.filter(({ time }) => time <= end).slice(SETTLING_FRAMES - 1);
  const intervals = frames.slice(1).map(({ time }, index) => time - frames[index].time);
  const goal = `95% within ${milliseconds(1.5 * target)}, no flicker`;
  if (intervals.length === 0) return line(measure, 'fewer than five frames', goal, false);

  const share = intervals.filter((interval) => interval <= 1.5 * target).length / intervals.length;
  const { changes, flickers } = levelChangesOf(frames.slice(1));
  const measured = [
    `${(100 * share).toFixed(1)}% of ${intervals.length}, median ${milliseconds(median(intervals))}`,
    `${median(frames.map(({ imageDistance }) => imageDistance)).toFixed(1)} pixels per ray`,
    `${changes} changes of level, ${flickers} flickers`,
  ];
  return line(measure, measured.join('; '), goal, share >= 0.95 && flickers === 0);
}

function levelChangesOf(frames: Log['frames']): { changes: number; flickers: number } {
  const savings = frames.map(({ imageDistance, distance }) => imageDistance ** 2 * distance);
  const changes = savings
    .slice(1)
    .map((saving, frame) => ({ frame, direction: Math.sign(saving - savings[frame]) }))
    .filter(({ direction }) => direction !== 0);
  const flickers = changes
    .slice(1)
    .filter(
      ({ frame, direction }, last) =>
        direction !== changes[last].direction && frame - changes[last].frame <= FLICKER_FRAMES,
    );
  return { changes: changes.length, flickers: flickers.length };
}

async function interrupting(app: AppPage): Promise<Line> {
  const target = await app.showBone();
  const { frames, moves } = await app.drag(app.page.locator('#picture'), async (moveBy) => {
    for (const [index, pause] of [...PAUSES, 0].entries()) {
      await moveBy({ x: 10 * (index + 1), y: 0 });
      await sleep(pause);
    }
  });
  const inputs = moves.slice(1).map(({ made, handled }) => ({
    // A frame that was begun before the input does not show it.
    latency: (frames.find((frame) => frame.time - frame.milliseconds >= handled)?.time ?? Infinity) - made,
    isRefining: frames.findLast(({ time }) => time < made)?.stage !== 'finished',
  }));
  const latencies = inputs.filter(({ isRefining }) => isRefining).map(({ latency }) => latency);
  const [measure, goal] = ['Input during refinement', `shown within ${milliseconds(2 * target)}`];
  if (latencies.length === 0) return line(measure, 'refinement was over before each input', goal);
  const worst = Math.max(...latencies);
  const measured = `${milliseconds(worst)} at worst of ${latencies.length}, median ${milliseconds(median(latencies))}`;
  return line(measure, measured, goal, worst <= 2 * target);
}

async function parsing(laboratory: Laboratory): Promise<Line> {
  const path = await storeFile('ct_skull_phantom');
  const pages = [
    await laboratory.openVoxlume(),
    ...(laboratory.peers.niivue ? [await laboratory.openPeers()] : []),
  ];
  for (const page of pages) await page.parse(path);
  const medians = await race(pages.map((page) => () => page.parse(path)));
  for (const page of pages) await page.close();
  const [ours, theirs] = [medians[0], medians.at(1)];
  const peer = theirs ? `${milliseconds(theirs)} (${times(theirs / ours)})` : laboratory.absenceOf('niivue');
  const measured = `${milliseconds(ours)}; NiiVue ${peer}`;
  return line(
    'Bytes to parsed volume',
    measured,
    'no slower than NiiVue',
    theirs ? ours <= theirs : undefined,
  );
}
