import { parseArgs } from 'node:util';
import { printable } from '../formats/bytes/text.ts';
import type { Candidate } from '../formats/reader.ts';
import { rowsOf, spacingOf } from '../volume/geometry.ts';
import { INPUT_HELP, INPUT_OPTIONS, chooseVolume, parseTriple, sourceOf } from './input-options.ts';
import { clearProgress, showProgress } from './progress.ts';
import { type Probe, type Survey, survey } from './survey.ts';
import { UsageError } from './usage-error.ts';

export const INFO_HELP = `  --json                 Print one JSON object.
  --probe=R,A,S          The value nearest to a position in millimetres. May be repeated.
  --probe-index=I,J,K    The value of a voxel, counted from 0. May be repeated.
${INPUT_HELP}`;

const OPTIONS = {
  ...INPUT_OPTIONS,
  json: { type: 'boolean' },
  probe: { type: 'string', multiple: true },
  'probe-index': { type: 'string', multiple: true },
} as const;

type ProbeValue = number | null | (number | null)[];

export async function info(args: string[]): Promise<void> {
  const { values, positionals, tokens } = parseArgs({
    args,
    options: OPTIONS,
    allowPositionals: true,
    tokens: true,
  });
  if (positionals.length !== 1) throw new UsageError('"voxlume info" takes one file or folder.');
  // Only the tokens keep the order between the two kinds of probe.
  const probes = tokens.flatMap((token) =>
    token.kind === 'option' && token.name.startsWith('probe')
      ? [parseProbe(token.name, token.value ?? '')]
      : [],
  );

  const { chosen, others } = await chooseVolume(sourceOf(positionals[0], values));
  const volume = await survey(chosen, probes, { onProgress: showProgress }).finally(clearProgress);
  for (const warning of volume.warnings) console.error(`warning: ${printable(warning)}`);
  console.log(
    values.json ? JSON.stringify(asJson(volume, chosen, others)) : asText(volume, probes, chosen, others),
  );
}

function parseProbe(flag: string, text: string): Probe {
  if (flag === 'probe')
    return { inWorld: true, position: parseTriple(flag, text, 'three numbers like 10,-5.5,0') };
  return {
    inWorld: false,
    position: parseTriple(flag, text, 'three whole numbers like 10,5,0', Number.isInteger),
  };
}

function probeValueOf(values: Survey['probed'][number]): ProbeValue {
  const known = values?.map((value) => (Number.isNaN(value) ? null : value)) ?? [null];
  return known.length === 1 ? known[0] : known;
}

function asJson(volume: Survey, chosen: Candidate, others: readonly Candidate[]): object {
  const { min, max, mean } = volume.statistics;
  return {
    dimensions: volume.dimensions,
    spacing: spacingOf(volume.worldFromVoxel),
    affine: rowsOf(volume.worldFromVoxel),
    frames: volume.frames,
    components: volume.components,
    min,
    max,
    mean,
    statisticsOver: volume.statisticsOver,
    probes: volume.probed.map(probeValueOf),
    warnings: volume.warnings,
    oriented: volume.oriented,
    modality: volume.modality,
    unit: volume.unit,
    labels:
      volume.labels && Object.fromEntries(Array.from(volume.labels, ([value, { name }]) => [value, name])),
    ...(others.length > 0 && {
      series: chosen.id,
      otherSeries: others.map(({ id, description, dimensions, frames }) => ({
        id,
        description,
        dimensions,
        frames,
      })),
    }),
  };
}

function asText(
  volume: Survey,
  probes: readonly Probe[],
  chosen: Candidate,
  others: readonly Candidate[],
): string {
  const { min, max, mean } = volume.statistics;
  const short = (number: number): string => String(Number(number.toPrecision(7)));
  const shown = (value: ProbeValue): string =>
    [value]
      .flat()
      .map((part) => (part === null ? 'none' : short(part)))
      .join(', ');
  const unit = volume.unit ? ` ${volume.unit}` : '';
  const over = volume.statisticsOver ? ` (reduced to ${volume.statisticsOver.join(' × ')})` : '';
  const rows: [string, string | undefined][] = [
    ['Volume', chosen.description],
    ['Modality', volume.modality],
    ['Dimensions', volume.dimensions.join(' × ')],
    ['Spacing', `${spacingOf(volume.worldFromVoxel).map(short).join(' × ')} mm`],
    ['Frames', String(volume.frames)],
    ['Components', String(volume.components)],
    [
      'Values',
      Number.isNaN(mean)
        ? 'none is finite'
        : `${short(min)} to ${short(max)}${unit}, mean ${short(mean)}${over}`,
    ],
    ['Labels', volume.labels && `${volume.labels.size} named`],
    ...rowsOf(volume.worldFromVoxel).map((row, index): [string, string] => [
      index === 0 ? 'Affine' : '',
      row.map((number) => short(number).padStart(14)).join(''),
    ]),
    ...probes.map((probe, index): [string, string] => [
      probe.inWorld ? 'At' : 'At voxel',
      `${probe.position.join(', ')}: ${shown(probeValueOf(volume.probed[index]))}`,
    ]),
    ...others.map(({ id, description, dimensions }, index): [string, string] => [
      index === 0 ? 'Also here' : '',
      `${description}, ${dimensions.join(' × ')} (--series "${id}")`,
    ]),
  ];
  return rows
    .flatMap(([name, value]) => (value === undefined ? [] : name.padEnd(12) + printable(value)))
    .join('\n');
}
