import { type Entrant, type Trial, enter, enterVoxlume, firstCamera, keepPicture } from './entrant.ts';
import { BONE, BONE_ALONE, GREY_WINDOW, MR_SKIN, SOFT_TISSUE, STEP, VESSELS } from './looks.ts';
import { startNativeVtk } from './native-vtk.ts';
import type { VoxlumePage } from './protocol.ts';
import { race } from './race.ts';
import { type Line, decibels, milliseconds, times, verdict } from './report.ts';
import { readScan, storeVolume } from './scans.ts';
import { type Subject, peerSetup, subjectOf, withLabels } from './subjects.ts';
import { thinned } from './variants.ts';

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

const bone = (): Promise<Subject> => subjectOf('ct_skull_phantom', BONE);
const abdomen = (): Promise<Subject> => subjectOf('ct_abdomen', SOFT_TISSUE);

export const FRAME_ROWS: Record<string, (trial: Trial) => Promise<FrameLines>> = {
  bone: async (trial) => againstPeers(trial, await bone(), 30),
  'soft-tissue': async (trial) => againstPeers(trial, await subjectOf('ct_skull_phantom', SOFT_TISSUE), 15),
  mip: async (trial) => againstPeers(trial, await subjectOf('ct_skull_phantom', GREY_WINDOW, 'mip'), 2),
  vessels: async (trial) => againstPeers(trial, await subjectOf('cta_head_avm', VESSELS)),
  mri: async (trial) => againstPeers(trial, await subjectOf('mr_t1_head', MR_SKIN)),
  abdomen: async (trial) => againstPeers(trial, await abdomen()),
  skipping: async (trial) => withoutSkipping(trial, 'Bone and head holder', await bone()),
  'skipping-bone': async (trial) =>
    withoutSkipping(trial, 'Bone alone', await subjectOf('ct_skull_phantom', BONE_ALONE)),
  async 'skipping-preset'(trial) {
    const subject = await bone();
    return withoutSkipping(trial, 'The Bone preset at its usual step', { ...subject, preset: 'ct-bone' });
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
  const quality = await qualityOf(trial, subject, ours);
  for (const { drawer } of [ours, ...present]) await drawer.close();

  const results = present.map(({ peer, picture }, index) => ({ peer, picture, time: peerTimes[index] }));
  const lines = peers.map(({ peer, name, target }): Line => {
    const start = { Row: row, Voxlume: milliseconds(ourTime), Peer: name };
    const result = results.find((other) => other.peer === peer);
    if (!result) return { ...start, 'Its time': laboratory.absenceOf(peer) };
    const likeness = psnr(result.picture(), ours.picture());
    return {
      ...start,
      'Its time': milliseconds(result.time),
      'Its PSNR against ours': `${decibels(likeness)}${likeness < LEAST_PEER_PSNR ? ', **unlike**' : ''}`,
      Ratio: times(result.time / ourTime),
      Target: target ? `${target}x` : '',
      Result: target ? verdict(result.time / ourTime >= target) : '',
    };
  });
  return { peers: lines, quality: [quality] };
}

function withoutSkipping(trial: Trial, name: string, base: Subject): Promise<FrameLines> {
  const subject = { ...base, sampling: { skipEmptySpace: false } };
  return againstOurselves(trial, `${name}: without skipping, against with`, subject, base, ['at least', 3]);
}

async function againstComposite(trial: Trial, manner: string, subject: Subject): Promise<FrameLines> {
  const title = `Two-level with 100 labels, ${manner}, against abdomen`;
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
  const [reads, baseReads] = [
    await changed.drawer.readsPerRay(firstCamera(subject)),
    await plain.drawer.readsPerRay(firstCamera(base)),
  ];
  // The others repeat a picture of the first table.
  const quality = subject.twoLevel ? [await qualityOf(trial, subject, changed)] : [];
  for (const { drawer } of [changed, plain]) await drawer.close();
  const ratio = time / baseTime;
  const line = {
    Row: trial.row,
    Comparison: title,
    'Reads per ray': `${reads.toFixed(0)} against ${baseReads.toFixed(0)}`,
    Time: milliseconds(time),
    Against: milliseconds(baseTime),
    Ratio: times(ratio),
    Target: `${bound} ${target}x`,
    Result: verdict(bound === 'at least' ? ratio >= target : ratio <= target),
  };
  return { costs: [line], quality };
}

/** Leaves `ours` at the finer step. */
async function qualityOf(trial: Trial, subject: Subject, ours: Entrant<VoxlumePage>): Promise<Line> {
  const { drawer } = ours;
  const reads = await drawer.readsPerRay(firstCamera(subject));
  await drawer.setStep(STEP / 8);
  await drawer.draw(firstCamera(subject));
  const quality = psnr(ours.picture(), await keepPicture(trial, 'fine', drawer));
  return {
    Row: trial.row,
    'Reads per ray': reads.toFixed(0),
    'PSNR against an eighth of the step': decibels(quality),
    Target: `${LEAST_PSNR} dB`,
    Result: verdict(quality >= LEAST_PSNR),
  };
}

/** In decibels. */
function psnr(picture: Uint8Array, reference: Uint8Array): number {
  const squares = picture.reduce((sum, level, index) => sum + (level - reference[index]) ** 2, 0);
  return 10 * Math.log10((255 ** 2 * picture.length) / squares);
}
