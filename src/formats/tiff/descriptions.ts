import { InputError } from '../../volume/input-error.ts';
import { parseNumber } from '../bytes/text.ts';
import { cutShortError } from '../errors.ts';
import { millimetresPer } from '../placement.ts';
import { type Axis, valueCount } from '../voxels/layout.ts';
import { CODECS, UNCOMPRESSED } from './codecs.ts';
import { MAX_PAGES, type Tags, type TiffFile } from './directory.ts';
import { type Page, pageOf, shapeOf } from './page.ts';
import type { Stack } from './stack.ts';

const INCH = 2;
const CENTIMETRE = 3;
/** The dots per inch that programs write when they know nothing. */
const PRINT_RESOLUTIONS = [72, 96, 100, 120, 144, 150, 200, 300, 600];

/** The stack of one file, arranged as ImageJ's or tifffile's description says, else as slices. */
export function stackOfFile(file: TiffFile): Stack {
  const full = file.directories.filter((tags) => ((tags.subfileType?.[0] ?? 0) & 1) === 0);
  const images = full.length > 0 ? full : file.directories;
  const alike = images.filter((tags) => shapeOf(tags) === shapeOf(images[0]));
  const pages = alike.map((tags) => pageOf(file, tags));
  const skipped = images.length - alike.length;
  const warnings =
    skipped > 0 ? [`Pages of another size or type than the first were left out: ${skipped}.`] : [];
  if (file.description.startsWith('ImageJ=')) return imageJStack(file, pages, warnings);
  return { pages, axes: shapedAxes(file.description, pages), spacing: pixelSize(images[0]), warnings };
}

function pixelSize({ xResolution, yResolution, resolutionUnit }: Tags): number[] {
  const [x, y] = [xResolution?.[0] ?? 0, yResolution?.[0] ?? 0];
  const unit = resolutionUnit?.[0] ?? INCH;
  const perInch = Math.round(unit === CENTIMETRE ? x * 2.54 : x);
  const isPlaceholder = x === y && (x === 1 || PRINT_RESOLUTIONS.includes(perInch));
  if (isPlaceholder || !(x > 0 && y > 0)) return [];
  return [x, y].map((pixels) => (unit === INCH ? 25.4 : unit === CENTIMETRE ? 10 : 1) / pixels);
}

/** tifffile notes the shape of the array that it saved, slowest axis first, and perhaps a letter for each. */
function shapedAxes(description: string, pages: readonly Page[]): Axis[] {
  const shape = /^\{"shape": ?\[([\d, ]+)\]/.exec(description)?.[1].split(',').map(Number) ?? [];
  const letters = /"axes": ?"([A-Z]+)"/.exec(description)?.[1];
  const sizes = shape.slice(0, pages[0].samples > 1 ? -3 : -2);
  const axes = sizes.map((size, index): Axis => {
    const letter = letters?.[index] ?? '';
    const isSlices = letters?.includes('Z')
      ? letter === 'Z'
      : index === sizes.length - 1 && !/[TC]/.test(letter);
    return { role: isSlices ? 'k' : letter === 'C' ? 'component' : 'frame', size };
  });
  return valueCount(axes) === pages.length ? axes.reverse() : [{ role: 'k', size: pages.length }];
}

function imageJStack(file: TiffFile, stored: readonly Page[], warnings: string[]): Stack {
  const entries = new Map(
    Array.from(file.description.matchAll(/^(\w+)=(.*)$/gm), ([, key, value]) => [key, value.trim()]),
  );
  const number = (key: string): number | undefined => parseNumber(entries.get(key) ?? '');
  const count = number('images') ?? stored.length;
  const pages = stored.length === 1 && count > 1 ? contiguousPages(stored[0], count) : stored;
  const [channels, frames] = [number('channels') ?? 1, number('frames') ?? 1];
  const axes: Axis[] = [
    { role: 'component', size: channels },
    { role: 'k', size: number('slices') ?? pages.length / channels / frames },
    { role: 'frame', size: frames },
  ];
  if (valueCount(axes) !== pages.length || count !== pages.length) {
    throw new InputError(
      `The ImageJ description does not match the ${pages.length} pages of the file. It may be cut short.`,
    );
  }

  const { tags } = pages[0];
  const unitName = entries.get('unit')?.replace(/^pixels?$/, '');
  const unit = (key: string): number =>
    millimetresPer((entries.get(key) ?? unitName)?.replace(/^pixels?$/, ''), warnings);
  const isCalibrated = Boolean(unitName) || entries.has('spacing');
  // ImageJ leaves out a spacing of 1.
  const spacing = [
    unit('unit') / (tags.xResolution?.[0] || 1),
    unit('yunit') / (tags.yResolution?.[0] || 1),
    unit('zunit') * Math.abs(number('spacing') ?? 1),
  ];
  // Function 0 is a straight line. It is how ImageJ stores signed 16-bit values.
  const scaling = number('cf') === 0 ? { slope: number('c1') || 1, intercept: number('c0') ?? 0 } : undefined;
  if (entries.has('cf') && !scaling)
    warnings.push("ImageJ's calibration curve was ignored: the values are as stored.");
  return { pages, axes, spacing: isCalibrated ? spacing : [], scaling, warnings };
}

/** Past 4 GiB, and sometimes below, ImageJ describes only the first page, and the others follow it. */
function contiguousPages(first: Page, count: number): Page[] {
  const size = Math.ceil((first.width * first.samples * first.bits) / 8) * first.height;
  const start = first.offsets[0];
  if (first.codec !== CODECS[UNCOMPRESSED] || start + size * count > first.file.blob.size)
    throw cutShortError('its pages');
  if (count > MAX_PAGES) throw new InputError(`The file has more than ${MAX_PAGES} pages.`);
  const whole = {
    blockWidth: first.width,
    blockHeight: first.height,
    blockSamples: first.samples,
    byteCounts: [size],
  };
  return Array.from({ length: count }, (_, index) => ({
    ...first,
    ...whole,
    offsets: [start + index * size],
  }));
}
