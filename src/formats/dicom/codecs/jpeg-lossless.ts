import { BitReader, type HuffmanTable, huffmanTable, restartInterval } from './jpeg-huffman.ts';
import {
  START_OF_SCAN,
  type Segment,
  type StreamHeader,
  damaged,
  frameSegment,
  segmentsUpTo,
} from './stream-header.ts';

interface Scan {
  readonly components: readonly { readonly index: number; readonly table: HuffmanTable }[];
  readonly predictor: number;
  /** Low bits that the encoder dropped. */
  readonly pointTransform: number;
  readonly restartRows: number;
}

/**
 * Lossless JPEG (ITU-T T.81 annex H). jpeg-lossless-decoder-js is not used because it ignores the point
 * transform and does not notice lost data.
 */
export function decodeLosslessJpeg(encoded: Uint8Array, header: StreamHeader): Uint16Array {
  const { width, height, components } = header;
  // Every sample takes at least one bit.
  if (width * height * components > encoded.length * 8) throw damaged();
  const samples = new Uint16Array(width * height * components);
  const segments: Segment[] = [];
  const pending = new Set(Array.from({ length: components }, (_, index) => index));
  let offset = 2;
  while (pending.size > 0) {
    for (const segment of segmentsUpTo(START_OF_SCAN, encoded, offset)) segments.push(segment);
    const scan = scanOf(segments, header);
    if (!scan.components.every(({ index }) => pending.delete(index))) throw damaged();
    offset = decodeScan(new BitReader(encoded, segments[segments.length - 1].end), scan, header, samples);
  }
  return samples;
}

/** The scan that the last of `segments` starts. */
function scanOf(segments: readonly Segment[], { width, precision }: StreamHeader): Scan {
  const frame = frameSegment(segments).body;
  const ids = Array.from({ length: frame[5] }, (_, index) => frame[6 + 3 * index]);
  const { body } = segments[segments.length - 1];
  const components = Array.from({ length: body[0] }, (_, at) => {
    const table = huffmanTable(segments, body[2 + 2 * at] >> 4);
    return { index: ids.length === 1 ? 0 : ids.indexOf(body[1 + 2 * at]), table };
  });
  const [predictor, , pointTransform] = body.subarray(1 + 2 * components.length);
  const restartRows = restartInterval(segments) / width;
  const sound = components.length > 0 && predictor >= 1 && predictor <= 7 && pointTransform < precision;
  if (!sound || !Number.isInteger(restartRows)) throw damaged();
  return { components, predictor, pointTransform, restartRows: restartRows || Infinity };
}

/** Returns the offset of the marker after the scan. */
function decodeScan(reader: BitReader, scan: Scan, header: StreamHeader, samples: Uint16Array): number {
  const { width, height, components: left, precision } = header;
  const { components, predictor, pointTransform, restartRows } = scan;
  const up = width * left;
  const initial = 1 << (precision - pointTransform - 1);
  for (let row = 0; row < height; row++) {
    const restarts = row % restartRows === 0;
    if (restarts && row > 0) reader.restart();
    for (let column = 0; column < width; column++) {
      for (let component = 0; component < components.length; component++) {
        const { index, table } = components[component];
        const at = row * up + column * left + index;
        let prediction;
        if (column === 0) prediction = restarts ? initial : samples[at - up];
        else if (restarts || predictor === 1) prediction = samples[at - left];
        else prediction = predict(predictor, samples[at - left], samples[at - up], samples[at - up - left]);
        samples[at] = prediction + reader.signed(reader.symbol(table));
      }
    }
  }
  if (pointTransform > 0) {
    for (const { index } of components)
      for (let at = index; at < samples.length; at += left) samples[at] <<= pointTransform;
  }
  return reader.finish();
}

function predict(predictor: number, left: number, above: number, corner: number): number {
  switch (predictor) {
    case 2:
      return above;
    case 3:
      return corner;
    case 4:
      return left + above - corner;
    case 5:
      return left + ((above - corner) >> 1);
    case 6:
      return above + ((left - corner) >> 1);
    default:
      return (left + above) >> 1;
  }
}
