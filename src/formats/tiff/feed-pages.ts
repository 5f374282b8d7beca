import { InputError } from '../../volume/input-error.ts';
import type { Findings } from '../../volume/read-part.ts';
import type { VoxelSink } from '../../volume/reducer.ts';
import type { Voxels } from '../../volume/volume.ts';
import { endsSoonAfter } from '../bytes/seekable.ts';
import { groupBy } from '../group-by.ts';
import type { ReadOptions } from '../reader.ts';
import type { Layout, Role } from '../voxels/layout.ts';
import { indexIn } from '../voxels/pieces.ts';
import { rgbFromYCbCr } from '../voxels/ycbcr.ts';
import { rangeReader } from './directory.ts';
import { type Block, PHOTOMETRIC, type Page, bandHeight, blocksOf, rowBytesOf } from './page.ts';
import { samplesOf } from './samples.ts';

type ReadRange = ReturnType<typeof rangeReader>;

/** Where a sample of a page belongs in the volume. */
type Placing = (role: Role, sample?: number) => number;

/** A region takes a little of each page, and the whole volume all of it. */
const READ_AHEAD = { region: 2 ** 16, whole: 2 ** 20 };
/** Room for the directories that may follow the last pixels. */
const MOST_BYTES_AFTER_PIXELS = 2 ** 24;

/** Decodes the strips and tiles that the sink needs, each file's in the order that they are stored. */
export async function feedPages(
  sink: VoxelSink,
  layout: Layout,
  pages: readonly Page[],
  options: ReadOptions,
): Promise<Findings> {
  const wanted = pages
    .map((page, index) => ({ page, placing: placingOf(layout, page, index) }))
    .filter(({ placing }) => sink.needs(2, placing('k')));
  let done = 0;
  for (const inFile of groupBy(wanted, ({ page }) => page.file)) {
    const { blob } = inFile[0].page.file;
    const read = rangeReader(blob, READ_AHEAD[options.region ? 'region' : 'whole']);
    let end = 0;
    for (const { page, placing } of inFile.sort((a, b) => a.page.offsets[0] - b.page.offsets[0])) {
      for (const block of blocksOf(page)) {
        options.signal?.throwIfAborted();
        end = Math.max(end, page.offsets[block.index] + Math.min(page.byteCounts[block.index], block.size));
        await feedBlock(sink, page, block, placing, read);
      }
      options.onProgress?.('Decoding', ++done / wanted.length);
    }
    // Other images may follow, which are not worth inflating for the checksum.
    if (blob.unpacked && !options.region) await endsSoonAfter(blob, end, MOST_BYTES_AFTER_PIXELS);
  }
  return {};
}

function placingOf({ axes }: Layout, { width, height, samples }: Page, page: number): Placing {
  return (role, sample = 0) => {
    let rest = page * width * height * samples + sample;
    const place = axes.map(({ size }) => {
      const index = rest % size;
      rest = (rest - index) / size;
      return index;
    });
    return indexIn(role, axes, place);
  };
}

async function feedBlock(
  sink: VoxelSink,
  page: Page,
  block: Block,
  placing: Placing,
  read: ReadRange,
): Promise<void> {
  const isYCbCr = page.tags.photometric?.[0] === PHOTOMETRIC.yCbCr;
  // A colour takes all three samples, so the first plane's block brings the other two.
  if (isYCbCr && block.sample > 0) return;
  const { blockWidth } = page;
  const blockSamples = isYCbCr ? page.samples : page.blockSamples;
  const { min, max } = sink.region;
  const { x, y } = block;
  const bottom = Math.min(y + block.rows, max[1]);
  if (x >= max[0] || x + blockWidth <= min[0] || bottom <= min[1]) return;

  const band = bandHeight(page);
  for (let top = band === Infinity ? y : Math.max(y, min[1]); top < bottom; top += band) {
    const rows = Math.min(band, bottom - top);
    const start = page.offsets[block.index] + (top - y) * rowBytesOf(page);
    const values =
      band === Infinity
        ? await (isYCbCr ? decodeColors : decodeBlock)(page, block, read)
        : samplesOf((await read(start, rows * rowBytesOf(page))).slice(), page);
    const k = placing('k');
    for (let sample = 0; sample < blockSamples; sample++) {
      sink.add(values, {
        min: [x, top, k],
        max: [Math.min(x + blockWidth, page.width), top + rows, k + 1],
        frame: placing('frame', block.sample + sample),
        component: placing('component', block.sample + sample),
        first: sample,
        strides: [blockSamples, blockSamples * blockWidth, 0],
      });
    }
  }
}

/** Interleaved red, green and blue. */
async function decodeColors(page: Page, block: Block, read: ReadRange): Promise<Voxels> {
  const { width, height, blockWidth, blockHeight, blockSamples, samples } = page;
  const blocksInPlane = Math.ceil(width / blockWidth) * Math.ceil(height / blockHeight);
  const colors = new Uint8Array(block.rows * blockWidth * samples);
  for (let sample = 0; sample < samples; sample += blockSamples) {
    const values = await decodeBlock(page, { ...block, index: block.index + sample * blocksInPlane }, read);
    if (blockSamples === samples) colors.set(values);
    else for (let at = 0; at < values.length; at++) colors[at * samples + sample] = values[at];
  }
  rgbFromYCbCr(colors, 8);
  return colors;
}

async function decodeBlock(page: Page, { index, size }: Block, read: ReadRange): Promise<Voxels> {
  const packed = await read(page.offsets[index], page.byteCounts[index]);
  // A block at the edge may be stored whole, or only as far as the image goes.
  const bytes = new Uint8Array(
    Math.min(rowBytesOf(page) * page.blockHeight, packed.length * page.codec.maxRatio),
  );
  if ((await page.codec.decode(packed, bytes, page)) < size) {
    throw new InputError('The file is damaged: a block of pixels ends early.');
  }
  return samplesOf(bytes.length > size ? bytes.slice(0, size) : bytes, page);
}
