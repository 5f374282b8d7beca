import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { AppPage } from './app-page.ts';
import { FEEL_ROWS } from './feel.ts';
import { FRAME_ROWS, type FrameLines } from './frames.ts';
import { type Laboratory, OUTPUT, PEERS, type Peer, openLaboratory } from './laboratory.ts';
import { measureLight } from './light.ts';
import { STEP } from './looks.ts';
import { measureMemory } from './memory.ts';
import { measureMeshes } from './mesh.ts';
import { type Line, printTable } from './report.ts';
import { CORPUS } from './scans.ts';

const ROWS = [...Object.keys(FRAME_ROWS), ...Object.keys(FEEL_ROWS), 'light', 'mesh', 'memory'];

const USAGE = `npm run bench -- [--only ROW[,ROW]] [--peers none|PEER[,PEER]] [--size PIXELS] [--gpu]

  --only   ${ROWS.join(', ')}
  --peers  ${PEERS.join(', ')}
  --size   the side of a finished frame (default 512)
  --gpu    use this machine's graphics card instead of the software adapter

Scans come from the folder that VOXLUME_CORPUS names, or else are generated. Pictures go to ${OUTPUT}.`;

interface Options {
  readonly rows: readonly string[];
  readonly peers: readonly Peer[];
  readonly size: number;
  readonly adapter: 'software' | 'gpu';
}

/** Exits after printing the usage, if that is asked for or the arguments are wrong. */
function readOptions(): Options {
  try {
    const { values } = parseArgs({
      options: {
        only: { type: 'string' },
        peers: { type: 'string' },
        size: { type: 'string', default: '512' },
        gpu: { type: 'boolean' },
        help: { type: 'boolean' },
      },
    });
    if (values.help) {
      console.log(USAGE);
      process.exit();
    }
    if (!/^[1-9]\d*$/.test(values.size)) throw new Error('--size takes a whole number of pixels.');
    return {
      rows: chosenFrom(ROWS, values.only),
      peers: values.peers === 'none' ? [] : chosenFrom(PEERS, values.peers),
      size: Number(values.size),
      adapter: values.gpu ? 'gpu' : 'software',
    };
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exit(2);
  }
}

function chosenFrom<Name extends string>(all: readonly Name[], list = all.join()): Name[] {
  const names = list.split(',');
  const unknown = names.find((name) => !all.includes(name as Name));
  if (unknown !== undefined) throw new Error(`There is no "${unknown}".`);
  return all.filter((name) => names.includes(name));
}

async function printConditions(laboratory: Laboratory): Promise<void> {
  const page = await laboratory.openVoxlume();
  const peers = Object.entries(laboratory.peers).filter(([, version]) => version);
  console.log(`- Adapter: ${await page.adapter()}, in Chromium ${laboratory.browser.version()}`);
  console.log(`- Processor: ${cpus()[0].model}, ${availableParallelism()} cores`);
  console.log(
    `- Scans: ${CORPUS ? 'the public corpus' : 'generated stand-ins, as VOXLUME_CORPUS is not set'}`,
  );
  console.log(`- Peers: ${peers.map((peer) => peer.join(' ')).join(', ') || 'none'}`);
  await page.close();
}

async function measureFrames(laboratory: Laboratory, { rows, size }: Options): Promise<void> {
  const results: FrameLines[] = [];
  try {
    for (const row of rows.filter((name) => name in FRAME_ROWS)) {
      console.error(`Measuring ${row}`);
      results.push(await FRAME_ROWS[row]({ laboratory, row, size }));
    }
  } finally {
    const linesOf = (table: keyof FrameLines): Line[] => results.flatMap((result) => result[table] ?? []);
    printTable(
      `Finished frames against peers (medians, ${size} x ${size}, ${STEP} mm steps)`,
      linesOf('peers'),
    );
    printTable('Finished frames against our own (medians)', linesOf('costs'));
    printTable('Work and quality', linesOf('quality'));
  }
}

async function measureFeel(laboratory: Laboratory, { rows }: Options): Promise<void> {
  const lines: Line[] = [];
  let app: Promise<AppPage> | undefined;
  try {
    for (const row of rows.filter((name) => name in FEEL_ROWS)) {
      console.error(`Measuring ${row}`);
      lines.push({
        Row: row,
        ...(await FEEL_ROWS[row](() => (app ??= AppPage.open(laboratory)), laboratory)),
      });
    }
  } finally {
    printTable('Feel, on the skull in a 1280 x 720 page', lines);
  }
}

const options = readOptions();
const laboratory = await openLaboratory(options.adapter, options.peers);
try {
  await printConditions(laboratory);
  await measureFrames(laboratory, options);
  await measureFeel(laboratory, options);
  if (options.rows.includes('light'))
    printTable('The light, on the skull in a 1280 x 720 page', await measureLight(laboratory, options.size));
  if (options.rows.includes('mesh'))
    printTable('Surfaces, on the processor', await measureMeshes(Boolean(laboratory.peers.vtk)));
  if (options.rows.includes('memory'))
    printTable(
      'Loading: time, and growth of memory against the voxels held',
      await measureMemory(laboratory),
    );
} finally {
  await laboratory.close();
}
