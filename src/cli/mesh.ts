import { parseNumber, printable } from '../formats/bytes/text.ts';
import { extractSurfaces } from '../mesh/extract-surfaces.ts';
import { voxelsWithin } from '../mesh/extract/cuts.ts';
import { fieldOf, slicesOf } from '../mesh/extract/slices.ts';
import { type Measures, measure } from '../mesh/measure.ts';
import { coarsenessOf, cuttingOf, labelsOf } from '../mesh/subject.ts';
import type { Cutting, Label, Surface } from '../mesh/surface.ts';
import { writeMesh } from '../mesh/write/write-mesh.ts';
import type { Layer, Source } from '../scene/schema.ts';
import { sampleIdOf } from '../scene/sources.ts';
import { InputError } from '../volume/input-error.ts';
import { reductionNote } from '../volume/read-part.ts';
import { type Budget, MAX_FRAME_BYTES } from '../volume/reduction.ts';
import { analyse } from '../volume/scan.ts';
import { type Volume, voxelCount } from '../volume/volume.ts';
import { chooseVolume } from './input-options.ts';
import { type MeshOptions, parseMeshOptions } from './mesh-options.ts';
import { printWarnings, readScene } from './open-scene.ts';
import { clearProgress, showProgress } from './progress.ts';
import { writeWhole } from './write-whole.ts';

export { MESH_HELP } from './mesh-options.ts';

/** No texture has to hold it, so only memory sets a limit. */
const BUDGET: Budget = { side: 2 ** 16, voxels: 2 ** 31, bytes: MAX_FRAME_BYTES };
/** Of a source with more voxels than this, only the crop is read. A glimpse first tells where that lies. */
const MOST_READ_WHOLE = 2 ** 28;
const GLIMPSE: Budget = { ...BUDGET, side: 64 };
const MOST_LABELS_LISTED = 20;

export async function mesh(args: string[]): Promise<void> {
  await writeSurfaces(parseMeshOptions(args)).finally(clearProgress);
}

async function writeSurfaces(options: MeshOptions): Promise<void> {
  const { inside: wanted, component } = options;
  const scene = await readScene(options.input, options.inputFlags);
  const [layer] = scene.layers;
  const cutting = cuttingOf({ ...scene, crop: options.crop ?? scene.crop });
  const isLabelled = typeof wanted !== 'number';
  const source = (isLabelled && layer.labels) || layer;
  const volume = await readVolume(source, cutting, isLabelled);
  const coarseness = coarsenessOf(volume);
  printWarnings(source, [
    ...volume.warnings.filter((warning) => warning !== reductionNote(volume)),
    ...(coarseness ? [`${coarseness} A smaller --crop gives finer ones.`] : []),
  ]);
  const frame = options.frame ?? (source === layer ? layer.frame : undefined) ?? 0;
  if (frame >= volume.frames.length)
    throw new InputError(`There is no frame ${frame}. The last is ${volume.frames.length - 1}.`);
  if (component >= volume.components)
    throw new InputError(`There is no component ${component}. The last is ${volume.components - 1}.`);

  const inside = isLabelled ? chooseLabels(wanted, layer, volume, frame) : wanted;
  const request = { field: fieldOf(volume), inside, ...cutting, ...options.refinements };
  const { surfaces, warnings } = await extractSurfaces(request, slicesOf(volume, frame, component), {
    onProgress: showProgress,
  });
  printWarnings(source, warnings);

  const files = [];
  for (const group of options.split ? surfaces.map((surface) => [surface]) : [surfaces]) {
    const file = options.split
      ? options.output.replace(/\.\w+$/, `-${group[0].label?.value ?? ''}$&`)
      : options.output;
    await writeWhole(file, writeMesh(group, options.format, options.space));
    if (options.json) {
      const factsOf = (surface: Surface): object => ({
        label: surface.label?.value,
        name: surface.label?.name,
        ...measure([surface]),
      });
      files.push({ file, surfaces: group.map(factsOf) });
    } else console.log(`${printable(file)}: ${summaryOf(measure(group))}`);
  }
  if (options.json) console.log(JSON.stringify({ space: options.space, files }));
}

async function readVolume(source: Source, cutting: Cutting, isLabelled: boolean): Promise<Volume> {
  const options = { onProgress: showProgress, asLabels: isLabelled || undefined };
  const sample = sampleIdOf(source);
  if (sample !== undefined) return (await import('../viewer/open-sample.ts')).openSample(sample, options);
  const { chosen } = await chooseVolume(source);
  const whole =
    cutting.crop && voxelCount(chosen) > MOST_READ_WHOLE
      ? (await chosen.read({ ...options, budget: GLIMPSE })).whole
      : undefined;
  return chosen.read({ ...options, budget: BUDGET, region: whole && voxelsWithin(cutting, whole) });
}

function chooseLabels(words: readonly string[], layer: Layer, volume: Volume, frame: number): Label[] {
  const scan = analyse(volume);
  if (scan.kind === 'CT') throw new InputError('This is a CT scan, not a label map. Use --threshold.');
  const all = labelsOf(layer, scan, frame);
  if (!layer.labels && scan.kind !== 'labels')
    printWarnings(layer, ['Its values do not look like labels. For the surface of a scan, use --threshold.']);
  if (all.length === 0) throw new InputError('The label map holds no labels: it is 0 throughout.');
  const loose = (name: string): string => name.toLowerCase().replaceAll('_', ' ');
  const chosen = words.flatMap((word) => {
    const found = all.filter(({ value, name, isShown }) =>
      word === 'all' ? isShown : value === parseNumber(word) || loose(name) === loose(word),
    );
    if (found.length > 0 || word === 'all') return found;
    const listed = all
      .slice(0, MOST_LABELS_LISTED)
      .map(({ value }) => value)
      .join(', ');
    const more = all.length > MOST_LABELS_LISTED ? ` and ${all.length - MOST_LABELS_LISTED} more` : '';
    throw new InputError(`There is no label ${word}. The map holds ${listed}${more}.`);
  });
  return [...new Set(chosen)];
}

function summaryOf({ triangles, volume, area }: Measures): string {
  const brief = (value: number): number => Number(value.toPrecision(5));
  return `${triangles} triangles, ${brief(volume / 1000)} ml, ${brief(area / 100)} cm²`;
}
