import type { Laboratory } from './laboratory.ts';
import { BONE, GREY_WINDOW, MR_SKIN, SOFT_TISSUE, STEP, VESSELS } from './looks.ts';
import { startNativeVtk } from './native-vtk.ts';
import { colorsOf, psnr, savePicture } from './pictures.ts';
import type { Drawer, VoxlumePage } from './protocol.ts';
import { degreesAt, race } from './race.ts';
import type { Remote } from './remote.ts';
import { type Line, decibels, milliseconds, times, verdict } from './report.ts';
import { thinned } from './resample.ts';
import { readScan, storeVolume } from './scans.ts';
import { type Subject, cameraAt, peerSetup, subjectOf, voxlumeSetup, withLabels } from './subjects.ts';

/** The lines that a row adds to each table. */
export interface FrameLines {
  readonly peers?: readonly Line[];
  readonly costs?: readonly Line[];
  readonly quality?: readonly Line[];
}

const OVER_NATIVE_VTK = 1.25;
const LEAST_PSNR = 35;

/** A peer that is further than this from our picture is drawing something else. */
const LEAST_PEER_PSNR = 25;

/** Of the untimed first frame, whose picture is kept. */
const PORTRAIT_DEGREES = 35;

const bone = (): Promise<Subject> => subjectOf('ct_skull_phantom', BONE);
const abdomen = (): Promise<Subject> => subjectOf('ct_abdomen', SOFT_TISSUE);

export const FRAME_ROWS: Record<string, (trial: Trial) => Promise<FrameLines>> = {
  bone: async (trial) => againstPeers(trial, await bone(), 30),
  'soft-tissue': async (trial) => againstPeers(trial, await subjectOf('ct_skull_phantom', SOFT_TISSUE), 15),
  mip: async (trial) => againstPeers(trial, await subjectOf('ct_skull_phantom', GREY_WINDOW, 'mip'), 2),
  vessels: async (trial) => againstPeers(trial, await subjectOf('cta_head_avm', VESSELS)),
  mri: async (trial) => againstPeers(trial, await subjectOf('mr_t1_head', MR_SKIN)),
  abdomen: async (trial) => againstPeers(trial, await abdomen()),
  async skipping(trial) {
    const base = await bone();
    const subject = { ...base, sampling: { skipEmptySpace: false } };
    return againstOurselves(trial, 'Bone without skipping, against bone', subject, base, ['at least', 3]);
  },
  async labels(trial) {
    const subject = await withLabels(await abdomen(), { mode: 'composite' }, { mode: 'composite' });
    return againstComposite(trial, 'all composited', subject);
  },
  async 'label-surfaces'(trial) {
    const outline = { mode: 'contour', opacity: 0.5, gradientRange: [20, 80] } as const;
    const subject = await withLabels(await abdomen(), { mode: 'first-hit', threshold: -2000 }, outline);
    return againstComposite(trial, 'first-hit in a contour', subject);
  },
  async voxels(trial) {
    const subject = await bone();
    const volume = await storeVolume('tenth', thinned(await readScan('ct_skull_phantom'), 0.1));
    const title = `Bone on ${subject.volume.dimensions.join(' x ')}, against ${volume.dimensions.join(' x ')}`;
    return againstOurselves(trial, title, subject, { ...subject, volume }, ['at most', 2]);
  },
};

export interface Trial {
  readonly laboratory: Laboratory;
  readonly row: string;
  readonly size: number;
}

/** A renderer that has drawn its first frame, with all that it uploads and compiles for that. */
interface Entrant<Api> {
  readonly drawer: Remote<Api>;
  readonly picture: Uint8Array;
  readonly run: (turn: number) => Promise<number>;
}

async function enter<Setup, Api extends Drawer<Setup>>(
  { row, size }: Trial,
  name: string,
  drawer: Remote<Api>,
  subject: Subject,
  setupOf: (subject: Subject, size: number) => Setup,
): Promise<Entrant<Api>> {
  await drawer.open(setupOf(subject, size));
  await drawer.draw(cameraAt(subject, PORTRAIT_DEGREES));
  const picture = colorsOf(await drawer.pixels());
  await savePicture(`${row}-${name}`, picture, size);
  if (!picture.some(Boolean)) throw new Error(`The picture of ${row} by ${name} is black.`);
  return { drawer, picture, run: (turn) => drawer.draw(cameraAt(subject, degreesAt(turn))) };
}

async function enterVoxlume(trial: Trial, name: string, subject: Subject): Promise<Entrant<VoxlumePage>> {
  return enter(trial, name, await trial.laboratory.openVoxlume(), subject, voxlumeSetup);
}

async function againstPeers(trial: Trial, subject: Subject, overVtkJs?: number): Promise<FrameLines> {
  const { laboratory, row, size } = trial;
  const peers = [
    { peer: 'vtk.js', name: 'vtk.js', target: overVtkJs, start: () => laboratory.openPeers() },
    { peer: 'vtk', name: 'VTK', target: OVER_NATIVE_VTK, start: () => startNativeVtk(size) },
  ] as const;
  const ours = await enterVoxlume(trial, 'voxlume', subject);
  const present = [];
  for (const { peer, start } of peers.filter(({ peer }) => laboratory.peers[peer]))
    present.push({ peer, ...(await enter(trial, peer, await start(), subject, peerSetup)) });
  const [ourTime, ...peerTimes] = await race([ours, ...present].map(({ run }) => run));
  for (const { drawer } of present) await drawer.close();

  const results = present.map(({ peer, picture }, index) => ({ peer, picture, time: peerTimes[index] }));
  const lines = peers.map(({ peer, name, target }): Line => {
    const start = { Row: row, Voxlume: milliseconds(ourTime), Peer: name };
    const result = results.find((other) => other.peer === peer);
    if (!result) return { ...start, 'Its time': laboratory.absenceOf(peer) };
    const likeness = psnr(result.picture, ours.picture);
    return {
      ...start,
      'Its time': milliseconds(result.time),
      'Its PSNR against ours': `${decibels(likeness)}${likeness < LEAST_PEER_PSNR ? ', **unlike**' : ''}`,
      Ratio: times(result.time / ourTime),
      Target: target ? `${target}x` : '',
      Result: target ? verdict(result.time / ourTime >= target) : '',
    };
  });
  return { peers: lines, quality: [await qualityOf(trial, subject, ours)] };
}

async function againstComposite(trial: Trial, manner: string, subject: Subject): Promise<FrameLines> {
  const title = `Two-level with ${subject.twoLevel?.objects.length ?? 0} objects, ${manner}, against abdomen`;
  return againstOurselves(trial, title, subject, await abdomen(), ['at most', 2]);
}

async function againstOurselves(
  trial: Trial,
  title: string,
  subject: Subject,
  base: Subject,
  [bound, target]: readonly ['at least' | 'at most', number],
): Promise<FrameLines> {
  const changed = await enterVoxlume(trial, 'voxlume', subject);
  const plain = await enterVoxlume(trial, 'base', base);
  const [time, baseTime] = await race([changed.run, plain.run]);
  await plain.drawer.close();
  const ratio = time / baseTime;
  const line = {
    Row: trial.row,
    Comparison: title,
    Time: milliseconds(time),
    Against: milliseconds(baseTime),
    Ratio: times(ratio),
    Target: `${bound} ${target}x`,
    Result: verdict(bound === 'at least' ? ratio >= target : ratio <= target),
  };
  return { costs: [line], quality: [await qualityOf(trial, subject, changed)] };
}

/** Closes `ours`. */
async function qualityOf(trial: Trial, subject: Subject, ours: Entrant<VoxlumePage>): Promise<Line> {
  const reads = await ours.drawer.readsPerRay(cameraAt(subject, PORTRAIT_DEGREES));
  await ours.drawer.close();
  const fine = await enterVoxlume(trial, 'fine', { ...subject, sampling: { distance: STEP / 8 } });
  await fine.drawer.close();
  const quality = psnr(ours.picture, fine.picture);
  return {
    Row: trial.row,
    'Reads per ray': reads.toFixed(1),
    'PSNR against an eighth of the step': decibels(quality),
    Target: `${LEAST_PSNR} dB`,
    Result: verdict(quality >= LEAST_PSNR),
  };
}
