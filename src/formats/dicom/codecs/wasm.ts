import type { WasmDecoder, WasmOptions } from '@cornerstonejs/codec-*';
import { InputError } from '../../../volume/input-error.ts';
import { concatenate } from '../../bytes/source.ts';
import type { PixelFormat } from '../pixel-format.ts';
import { START_OF_SCAN, type StreamHeader, damaged, frameSegment, segmentsUpTo } from './stream-header.ts';

type Decoder = new () => WasmDecoder;

interface Codec {
  readonly className: string;
  readonly load: () => Promise<{ default: (options: WasmOptions) => Promise<Record<string, Decoder>> }>;
  /** The bundler emits the file and rewrites the address. In Node the package finds the file itself. */
  readonly address: () => URL;
}

const LIBJPEG_TURBO: Codec = {
  className: 'JPEGDecoder',
  load: () => import('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs'),
  address: () => new URL('@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasm', import.meta.url),
};
const CHARLS: Codec = {
  className: 'JpegLSDecoder',
  load: () => import('@cornerstonejs/codec-charls/decodewasmjs'),
  address: () => new URL('@cornerstonejs/codec-charls/decodewasm', import.meta.url),
};
const OPENJPEG: Codec = {
  className: 'J2KDecoder',
  load: () => import('@cornerstonejs/codec-openjpeg/decodewasmjs'),
  address: () => new URL('@cornerstonejs/codec-openjpeg/decodewasm', import.meta.url),
};
const OPENJPH: Codec = {
  className: 'HTJ2KDecoder',
  load: () => import('@cornerstonejs/codec-openjph/wasmjs'),
  address: () => new URL('@cornerstonejs/codec-openjph/wasm', import.meta.url),
};

const CODECS = new Map([
  ['jpeg-ls', CHARLS],
  ['jpeg-2000', OPENJPEG],
  ['htj2k', OPENJPH],
]);

const JFIF = 0xe0;
const ADOBE = 0xee;
/** An Adobe segment which says that the components are not transformed. */
const UNTRANSFORMED = Uint8Array.of(
  0xff,
  ADOBE,
  0,
  14,
  ...new TextEncoder().encode('Adobe'),
  0,
  100,
  0,
  0,
  0,
  0,
  0,
);

const instances = new Map<Codec, Promise<Decoder>>();
/** What the codec printed during the frame in hand. Some faults are reported in no other way. */
let printed: string[] = [];

export async function decodeWithWasm(
  encoded: Uint8Array,
  header: StreamHeader,
  format: PixelFormat,
): Promise<Uint8Array | Uint16Array> {
  const codec = CODECS.get(format.compression ?? '') ?? LIBJPEG_TURBO;
  const stream = codec === LIBJPEG_TURBO && format.photometric === 'RGB' ? markedAsRgb(encoded) : encoded;
  const Decoder = await instanceOf(codec);
  printed = [];
  try {
    const bytes =
      codec === OPENJPEG ? runOpenJpeg(new Decoder(), stream, header) : run(new Decoder(), stream);
    const samples = header.precision > 8 ? new Uint16Array(bytes.buffer) : bytes;
    const complaint = printed.find((line) => /error/i.test(line));
    if (complaint || samples.length !== header.width * header.height * header.components)
      throw new Error(complaint);
    return samples;
  } catch (cause) {
    // The module's memory may be left in any state, so the next frame gets a new one.
    instances.delete(codec);
    throw damaged(cause);
  }
}

function run(decoder: WasmDecoder, stream: Uint8Array): Uint8Array {
  decoder.getEncodedBuffer(stream.length).set(stream);
  decoder.decode();
  const failure = decoder.getLastErrorMessage?.();
  if (failure) throw new Error(failure);
  const bytes = new Uint8Array(decoder.getDecodedBuffer());
  decoder.delete();
  return bytes;
}

/** This build clamps signed bytes at zero. Marked as unsigned, they come out whole, with the sign bit flipped. */
function runOpenJpeg(
  decoder: WasmDecoder,
  stream: Uint8Array,
  { signOffset, precision }: StreamHeader,
): Uint8Array {
  if (signOffset === undefined || precision > 8) return run(decoder, stream);
  return run(decoder, stream.with(signOffset, precision - 1)).map((value) => value ^ (1 << (precision - 1)));
}

function instanceOf(codec: Codec): Promise<Decoder> {
  const instance = instances.get(codec) ?? instantiate(codec);
  instances.set(codec, instance);
  return instance;
}

async function instantiate(codec: Codec): Promise<Decoder> {
  const print = (line: string): void => void printed.push(line);
  const inBrowser = 'location' in globalThis;
  try {
    const { default: create } = await codec.load();
    const module = await create({
      print,
      printErr: print,
      locateFile: inBrowser ? () => codec.address().href : undefined,
    });
    return module[codec.className];
  } catch (cause) {
    instances.delete(codec);
    throw new InputError('The decoder for its compression could not be loaded.', { cause });
  }
}

/**
 * libjpeg takes three components for YCbCr unless the stream says otherwise, while DICOM says so in its own
 * header. That header is often stale, so it is believed only if nothing in the stream speaks against it.
 */
function markedAsRgb(encoded: Uint8Array): Uint8Array {
  const segments = segmentsUpTo(START_OF_SCAN, encoded, 2);
  const { body } = frameSegment(segments);
  const subsampled = body[7] !== body[10];
  if (subsampled || segments.some(({ marker }) => marker === JFIF || marker === ADOBE)) return encoded;
  return concatenate([encoded.subarray(0, 2), UNTRANSFORMED, encoded.subarray(2)]);
}
