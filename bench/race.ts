import { median } from './report.ts';

/** Takes the number of the turn, and returns the milliseconds that it took. */
type Runner = (turn: number) => Promise<number>;

const MOST_LAPS = 5;

/** A runner that has taken this long in all starts no further lap. */
const ENOUGH_MILLISECONDS = 4000;

/** Views of an orbit, and so the fewest turns that anyone takes. */
const TURNS_PER_LAP = 3;

/** Each runner's median time. They take turns, so that whatever else the machine does slows them alike. */
export async function race(runners: readonly Runner[]): Promise<number[]> {
  const entries = runners.map((run) => ({ run, times: [] as number[] }));
  for (let lap = 0; lap < MOST_LAPS; lap++) {
    const running = entries.filter(
      ({ times }) => times.reduce((sum, time) => sum + time, 0) < ENOUGH_MILLISECONDS,
    );
    for (let turn = lap * TURNS_PER_LAP; turn < (lap + 1) * TURNS_PER_LAP; turn++) {
      for (const { run, times } of running) times.push(await run(turn));
    }
  }
  return entries.map(({ times }) => median(times));
}

/** Each lap goes once round, a little further on than the last, so that no camera comes twice. */
export function degreesAt(turn: number): number {
  return 35 + turn * (360 / TURNS_PER_LAP + 0.25);
}
