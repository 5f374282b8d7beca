import type { ReadOptions } from '../../src/formats/reader.ts';
import { affineFromSpacing } from '../../src/volume/geometry.ts';
import type { Volume } from '../../src/volume/volume.ts';
import { paintBrain } from './brain.ts';
import { Canvas, DIMENSIONS, ORIGIN, SPACING } from './canvas.ts';
import { paintJaws } from './jaw.ts';
import { seededRandom } from './random.ts';
import { paintSkull } from './skull.ts';
import { paintSoftTissue } from './soft-tissue.ts';
import { paintSpine } from './spine.ts';
import { AIR, LABELS } from './tissues.ts';
import { paintVessels } from './vessels.ts';

type Part = 'ct' | 'labels';

/** In order: each paints over those before it. */
const STAGES = [paintSoftTissue, paintBrain, paintSkull, paintSpine, paintJaws, paintVessels, addNoise];
const NOISE_HU = 2;

/** The scan and its labels are made together. Each is handed out once, since its taker may transfer it. */
let unclaimed = new Map<Part, Volume>();

export async function headPhantom(part: Part, options: ReadOptions): Promise<Volume> {
  options.signal?.throwIfAborted();
  const kept = unclaimed.get(part);
  unclaimed.delete(part);
  if (kept) return kept;

  const made = await generate(options);
  const other = part === 'ct' ? 'labels' : 'ct';
  unclaimed = new Map([[other, made[other]]]);
  return made[part];
}

async function generate({ signal, onProgress }: ReadOptions): Promise<Record<Part, Volume>> {
  const canvas = new Canvas();
  for (const [index, stage] of STAGES.entries()) {
    stage(canvas);
    onProgress?.('Generating', (index + 1) / STAGES.length);
    // A message that cancels can reach the worker only between tasks.
    await new Promise((resolve) => setTimeout(resolve));
    signal?.throwIfAborted();
  }
  const grid = {
    dimensions: DIMENSIONS,
    worldFromVoxel: affineFromSpacing([SPACING, SPACING, SPACING], ORIGIN),
    oriented: true,
    components: 1,
    slope: 1,
    intercept: 0,
    warnings: [],
  };
  return {
    ct: { ...grid, frames: [canvas.hu], modality: 'CT', unit: 'HU' },
    labels: { ...grid, frames: [canvas.labels], labels: LABELS },
  };
}

function addNoise({ hu, labels }: Canvas): void {
  const random = seededRandom(1);
  for (let index = 0; index < hu.length; index++) {
    if (labels[index] !== AIR.label) hu[index] += Math.floor((2 * NOISE_HU + 1) * random()) - NOISE_HU;
  }
}
