import { writeFile } from 'node:fs/promises';
import { encode } from 'fast-png';
import type { Camera } from '../src/scene/camera.ts';
import { type Laboratory, OUTPUT } from './laboratory.ts';
import type { Drawer, VoxlumePage } from './protocol.ts';
import { degreesAt } from './race.ts';
import type { Remote } from './remote.ts';
import { type Subject, cameraAt, voxlumeSetup } from './subjects.ts';

export interface Trial {
  readonly laboratory: Laboratory;
  readonly row: string;
  readonly size: number;
}

/** A renderer that is ready to be timed. */
export interface Entrant<Api> {
  readonly drawer: Remote<Api>;
  readonly run: (turn: number) => Promise<number>;
  /** Red, green and blue of its first turn. */
  readonly picture: () => Uint8Array;
}

/** An untimed frame does the uploading and compiling. Zoomed out this far, it costs little else. */
const WARM_UP_ZOOM = 4;

export const firstCamera = (subject: Subject): Camera => cameraAt(subject, degreesAt(0));

export async function enter<Setup, Api extends Drawer<Setup>>(
  trial: Trial,
  name: string,
  drawer: Remote<Api>,
  subject: Subject,
  setupOf: (subject: Subject, size: number) => Setup,
): Promise<Entrant<Api>> {
  await drawer.open(setupOf(subject, trial.size));
  const front = cameraAt(subject, 0);
  await drawer.draw({ ...front, height: WARM_UP_ZOOM * front.height });
  let picture: Uint8Array;
  async function run(turn: number): Promise<number> {
    const time = await drawer.draw(cameraAt(subject, degreesAt(turn)));
    if (turn === 0) picture = await keepPicture(trial, name, drawer);
    return time;
  }
  return { drawer, run, picture: () => picture };
}

export async function enterVoxlume(
  trial: Trial,
  name: string,
  subject: Subject,
): Promise<Entrant<VoxlumePage>> {
  return enter(trial, name, await trial.laboratory.openVoxlume(), subject, voxlumeSetup);
}

/** Saves the last frame and returns it, without alpha: all draw on black, and each leaves alpha its own way. */
export async function keepPicture(
  { row, size }: Trial,
  name: string,
  drawer: Drawer<never>,
): Promise<Uint8Array> {
  const data = (await drawer.pixels()).filter((_, index) => index % 4 < 3);
  if (!data.some(Boolean)) throw new Error(`The picture "${row}-${name}" is black.`);
  await writeFile(`${OUTPUT}/${row}-${name}.png`, encode({ width: size, height: size, channels: 3, data }));
  return data;
}
