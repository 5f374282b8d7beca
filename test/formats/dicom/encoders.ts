import createCharls from '@cornerstonejs/codec-charls/wasmjs';
import createLibjpeg from '@cornerstonejs/codec-libjpeg-turbo-8bit/wasmjs';
import createOpenjpeg from '@cornerstonejs/codec-openjpeg/wasmjs';
import createOpenjph from '@cornerstonejs/codec-openjph/wasmjs';
import { SYNTAX } from '../../support/dicom-writer.ts';

const quiet = () => ({ print() {}, printErr() {} });
const [charls, libjpeg, openjpeg, openjph] = await Promise.all(
  [createCharls, createLibjpeg, createOpenjpeg, createOpenjph].map((create) => create(quiet())),
);

const bytesOf = (values) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength);

function encodeWith(encoder, image, isUsingColorTransform = false) {
  const frame = {
    width: image.Columns,
    height: image.Rows,
    bitsPerSample: image.BitsStored,
    componentCount: image.SamplesPerPixel,
    isSigned: image.PixelRepresentation === 1,
    isUsingColorTransform,
  };
  encoder.getDecodedBuffer(frame).set(bytesOf(image.PixelData));
  encoder.encode();
  const stream = Buffer.from(encoder.getEncodedBuffer());
  encoder.delete();
  return stream;
}

/** Each takes the attributes of an uncompressed image and gives the stream of its one frame. */
export const ENCODERS = {
  rle: encodeRle,
  jpegLossless: encodeLosslessJpeg,
  jpegExtended: encodeSequentialJpeg,
  /** This encoder overruns its buffer unless the stream, tables and all, is smaller than the pixels. */
  jpegBaseline(image, { subsampling = 0 } = {}) {
    const encoder = new libjpeg.JPEGEncoder();
    encoder.setQuality(100);
    encoder.setProgressive(0);
    encoder.setSubSampling(subsampling);
    return encodeWith(encoder, image);
  },
  jpegLs(image, { interleave = 0 } = {}) {
    const encoder = new charls.JpegLSEncoder();
    encoder.setInterleaveMode(interleave);
    return encodeWith(encoder, image);
  },
  jpeg2000(image) {
    const encoder = new openjpeg.J2KEncoder();
    encoder.setDecompositions(1);
    if (!(image.PixelData instanceof Int8Array)) return encodeWith(encoder, image);
    // The encoder misreads signed bytes. A signed stream is that of the values plus 128, with a flag set.
    const PixelData = Uint8Array.from(image.PixelData, (value) => value + 128);
    const stream = encodeWith(encoder, { ...image, PixelData, PixelRepresentation: 0 });
    stream[stream.indexOf(Buffer.of(0xff, 0x51)) + 40] |= 0x80;
    return stream;
  },
  htj2k(image) {
    const encoder = new openjph.HTJ2KEncoder();
    encoder.setDecompositions(1);
    return encodeWith(encoder, image, image.SamplesPerPixel === 3);
  },
};

export function compressed(codec, image, options?) {
  const fragments = [ENCODERS[codec](image, options)];
  return { ...image, TransferSyntaxUID: SYNTAX[codec], PixelData: { fragments } };
}

function encodeRle({ PixelData, SamplesPerPixel, Columns }) {
  const size = PixelData.BYTES_PER_ELEMENT;
  const count = SamplesPerPixel * size;
  const segments = Array.from({ length: count }, (_, segment) => {
    const byte = Math.floor(segment / size) * size + (size - 1 - (segment % size));
    const plane = bytesOf(PixelData).filter((_, at) => at % count === byte);
    const packed = [];
    for (let start = 0; start < plane.length; start += Columns) {
      const row = plane.subarray(start, start + Columns);
      const isRun = row.length > 1 && row.every((value) => value === row[0]);
      packed.push(...(isRun ? [257 - row.length, row[0]] : [row.length - 1, ...row]));
    }
    return Buffer.from(packed.length % 2 ? [...packed, 0] : packed);
  });
  const header = new Uint32Array(16);
  header[0] = count;
  segments.reduce((offset, segment, index) => (header[index + 1] = offset) + segment.length, 64);
  return Buffer.concat([bytesOf(header), ...segments]);
}

const word = (value) => [value >> 8, value & 0xff];
const segment = (marker, ...body) => [0xff, marker, ...word(body.length + 2), ...body];
const range = (length) => Array.from({ length }, (_, index) => index);

const frameSegment = (marker, { BitsStored, Rows, Columns, SamplesPerPixel }) =>
  segment(
    marker,
    BitsStored,
    ...word(Rows),
    ...word(Columns),
    SamplesPerPixel,
    ...range(SamplesPerPixel).flatMap((index) => [index + 1, 0x11, 0]),
  );

/** A Huffman table that codes each of the symbols below `count` as itself, in `length` bits. */
const plainTable = (id, length, count) =>
  segment(0xc4, id, ...range(16).map((shorter) => (shorter === length - 1 ? count : 0)), ...range(count));

function valueBits(difference, codeLength = 5) {
  const size = 32 - Math.clz32(Math.abs(difference));
  const extra = difference < 0 ? difference + 2 ** size - 1 : difference;
  return (
    size.toString(2).padStart(codeLength, '0') + (size % 16 ? extra.toString(2).padStart(size, '0') : '')
  );
}

function stuffed(bits) {
  const bytes = bits.match(/.{1,8}/g).map((byte) => parseInt(byte.padEnd(8, '1'), 2));
  return bytes.flatMap((byte) => (byte === 0xff ? [0xff, 0] : [byte]));
}

/** ITU-T T.81 annex H. */
function encodeLosslessJpeg(
  image,
  { predictor = 1, pointTransform = 0, restartRows = 0, separateScans = false } = {},
) {
  const { Columns, Rows, SamplesPerPixel, BitsStored, PixelData } = image;
  const sample = (x, y, component) =>
    (PixelData[(y * Columns + x) * SamplesPerPixel + component] & (2 ** BitsStored - 1)) >> pointTransform;
  const difference = (x, y, component, isFirstRow) => {
    const [a, b, c] = [
      sample(x - 1, y, component),
      sample(x, y - 1, component),
      sample(x - 1, y - 1, component),
    ];
    const predictions = [a, b, c, a + b - c, a + ((b - c) >> 1), b + ((a - c) >> 1), (a + b) >> 1];
    const first = x === 0 ? 2 ** (BitsStored - pointTransform - 1) : a;
    return (
      ((sample(x, y, component) - (isFirstRow ? first : x === 0 ? b : predictions[predictor - 1])) << 16) >>
      16
    );
  };
  const interval = restartRows || Rows;
  const scan = (components) => [
    ...segment(
      0xda,
      components.length,
      ...components.flatMap((index) => [index + 1, 0]),
      predictor,
      0,
      pointTransform,
    ),
    ...range(Math.ceil(Rows / interval)).flatMap((part) => {
      const rows = range(Rows).slice(part * interval, (part + 1) * interval);
      const differences = rows.flatMap((y) =>
        range(Columns).flatMap((x) =>
          components.map((component) => difference(x, y, component, y === rows[0])),
        ),
      );
      return [
        ...(part > 0 ? [0xff, 0xd0 + ((part - 1) % 8)] : []),
        ...stuffed(differences.map((value) => valueBits(value)).join('')),
      ];
    }),
  ];
  const scans = separateScans ? range(SamplesPerPixel).map((index) => [index]) : [range(SamplesPerPixel)];
  const restarts = restartRows ? segment(0xdd, ...word(restartRows * Columns)) : [];
  return Buffer.from([
    0xff,
    0xd8,
    ...frameSegment(0xc3, image),
    ...plainTable(0, 5, 17),
    ...restarts,
    ...scans.flatMap(scan),
    0xff,
    0xd9,
  ]);
}

/** The block index of each coefficient in the order of ITU-T T.81 figure A.6. */
const ZIGZAG = range(15).flatMap((diagonal) => {
  const downwards = range(64).filter((index) => (index >> 3) + (index & 7) === diagonal);
  return diagonal % 2 ? downwards : downwards.reverse();
});

/** A JPEG of 8 or 12 bits with quantisation steps of 1 and no colour transform, by the formula of T.81 A.3.3. */
function encodeSequentialJpeg(image, { restartBlocks = 0 } = {}) {
  const { Columns, Rows, SamplesPerPixel, BitsStored, PixelData } = image;
  const wave = (sample, frequency) =>
    Math.cos(((2 * sample + 1) * frequency * Math.PI) / 16) * (frequency ? 0.5 : Math.SQRT1_2 / 2);
  const coefficients = (left, top, component) => {
    const block = range(64).map((at) => {
      const pixel = Math.min(top + (at >> 3), Rows - 1) * Columns + Math.min(left + (at & 7), Columns - 1);
      return PixelData[pixel * SamplesPerPixel + component] - 2 ** (BitsStored - 1);
    });
    return ZIGZAG.map((index) =>
      Math.round(
        block.reduce(
          (sum, value, at) => sum + value * wave(at & 7, index & 7) * wave(at >> 3, index >> 3),
          0,
        ),
      ),
    );
  };
  const components = range(SamplesPerPixel);
  const across = Math.ceil(Columns / 8);
  const units = range(across * Math.ceil(Rows / 8)).map((unit) =>
    components.map((component) =>
      coefficients(8 * (unit % across), 8 * Math.floor(unit / across), component),
    ),
  );
  const acBits = (values) => {
    const end = values.findLastIndex(Boolean) + 1;
    let [bits, zeros] = ['', 0];
    for (const value of values.slice(0, end)) {
      if (value === 0 && ++zeros < 16) continue;
      bits += Math.min(zeros, 15).toString(2).padStart(4, '0') + valueBits(value, 4);
      zeros = 0;
    }
    return end < 63 ? `${bits}00000000` : bits;
  };
  const interval = restartBlocks || units.length;
  const data = range(Math.ceil(units.length / interval)).flatMap((part) => {
    const bits = units
      .slice(part * interval, (part + 1) * interval)
      .flatMap((unit, at, all) =>
        unit.map(([dc, ...ac], component) => valueBits(dc - (all[at - 1]?.[component][0] ?? 0)) + acBits(ac)),
      );
    return [...(part > 0 ? [0xff, 0xd0 + ((part - 1) % 8)] : []), ...stuffed(bits.join(''))];
  });
  return Buffer.from(
    [
      [0xff, 0xd8],
      segment(0xdb, 0, ...range(64).fill(1)),
      frameSegment(0xc1, image),
      plainTable(0, 5, 16),
      plainTable(0x10, 8, 255),
      segment(0xdd, ...word(restartBlocks)),
      segment(0xda, SamplesPerPixel, ...components.flatMap((index) => [index + 1, 0]), 0, 63, 0),
      data,
      [0xff, 0xd9],
    ].flat(),
  );
}
