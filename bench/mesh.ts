import { execFileSync } from 'node:child_process';
import { extractSurfaces } from '../src/mesh/extract-surfaces.ts';
import { fieldOf, slicesOf } from '../src/mesh/extract/slices.ts';
import { measure } from '../src/mesh/measure.ts';
import type { SurfaceRequest } from '../src/mesh/surface.ts';
import { censusOf } from '../src/volume/label-census.ts';
import type { Volume } from '../src/volume/volume.ts';
import { PYTHON } from './native-vtk.ts';
import { type Line, median, milliseconds, times, verdict } from './report.ts';
import { readScan, storeVolume } from './scans.ts';

/** In HU. No voxel equals it, so both programs see the same voxels as inside. */
const BONE = 300.5;
const RUNS = 5;
const MOST_RATIO = 3;

interface Timing {
  readonly times: readonly number[];
  readonly triangles: number;
}

/** From voxels in memory to triangles in memory. Ours runs on one thread, and also closes the surface. */
export async function measureMeshes(hasVtk: boolean): Promise<Line[]> {
  const skull = await readScan('ct_skull_phantom');
  const labels = await readScan('ct_abdomen_labels');
  const every = censusOf(labels)
    .labels.slice(1)
    .map((value) => ({ value, name: '', color: [1, 1, 1] as const }));
  const ours = await timeOurs(skull, { inside: BONE }, RUNS);
  const lines = [
    lineOf('Skull', ours),
    lineOf('Skull, largest piece', await timeOurs(skull, { inside: BONE, largest: true })),
    lineOf('Skull, 10 passes of smoothing', await timeOurs(skull, { inside: BONE, smoothing: 10 })),
    lineOf('Skull, simplified to a quarter', await timeOurs(skull, { inside: BONE, share: 0.25 })),
    lineOf(`Abdomen, ${every.length} labels`, await timeOurs(labels, { inside: every })),
  ];
  if (!hasVtk) return lines;

  const description = JSON.stringify(await storeVolume('skull-surface', skull));
  const output = execFileSync(
    PYTHON,
    ['bench/peers/flying_edges.py', description, String(BONE), String(RUNS)],
    { encoding: 'utf8' },
  );
  const vtk = JSON.parse(output) as Timing & { threads: number };
  const ratio = median(ours.times) / median(vtk.times);
  return lines.toSpliced(
    0,
    1,
    { ...lines[0], 'Against VTK': times(ratio), [`At most ${MOST_RATIO}x`]: verdict(ratio <= MOST_RATIO) },
    lineOf(`Skull, VTK's flying edges (threads: ${vtk.threads})`, vtk),
  );
}

async function timeOurs(volume: Volume, request: Omit<SurfaceRequest, 'field'>, runs = 1): Promise<Timing> {
  const timing = { times: [] as number[], triangles: 0 };
  for (let run = 0; run < runs; run++) {
    const start = performance.now();
    const { surfaces } = await extractSurfaces(
      { field: fieldOf(volume), ...request },
      slicesOf(volume, 0, 0),
    );
    timing.times.push(performance.now() - start);
    timing.triangles = measure(surfaces).triangles;
  }
  return timing;
}

function lineOf(name: string, timing: Timing): Line {
  return {
    Surface: name,
    Triangles: timing.triangles.toLocaleString('en'),
    'First run': milliseconds(timing.times[0]),
    Median: timing.times.length > 1 ? milliseconds(median(timing.times)) : '',
  };
}
