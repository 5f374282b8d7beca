import { type FileBytes, bytesOf, joinedFile, lazyFile } from '../formats/bytes/source.ts';
import type { LocalFile } from './local-scan.ts';

type Field = readonly [bytes: 2 | 4 | 8, value: number];

const ZIP64_VERSION = 45;
const UTF8_NAMES = 1 << 11;
const SEE_ZIP64 = 0xffffffff;

/**
 * The files as one uncompressed Zip64, of which any range can be read without the rest. So it has no checksums,
 * and the page asks for none of a stored entry.
 */
export function zipOf(files: readonly LocalFile[]): FileBytes {
  const entries: FileBytes[] = [];
  const directory: Buffer[] = [];
  let offset = 0;
  for (const file of files) {
    const { header, line } = recordsOf(file, offset);
    entries.push(fileOf(header), contentOf(file));
    directory.push(line);
    offset += header.length + file.size;
  }
  const lines = Buffer.concat(directory);
  return joinedFile([...entries, fileOf(lines), fileOf(endOf(files.length, offset, lines.length))]);
}

// prettier-ignore
function recordsOf({ path, size }: LocalFile, offset: number): { header: Buffer; line: Buffer } {
  const name = Buffer.from(path);
  const extra = packed([2, 1], [2, 24], [8, size], [8, size], [8, offset]);
  // After the flags come the method, the time, the checksum and the two sizes.
  const common = packed(
    [2, ZIP64_VERSION], [2, UTF8_NAMES], [2, 0], [4, 0], [4, 0], [4, SEE_ZIP64], [4, SEE_ZIP64],
    [2, name.length], [2, extra.length],
  );
  // No comment, disk or attributes.
  const place = packed([2, 0], [2, 0], [2, 0], [4, 0], [4, SEE_ZIP64]);
  return {
    header: Buffer.concat([packed([4, 0x04034b50]), common, name, extra]),
    line: Buffer.concat([packed([4, 0x02014b50], [2, ZIP64_VERSION]), common, place, name, extra]),
  };
}

/** Zip64's end record, its locator, and the plain end record. */
// prettier-ignore
function endOf(count: number, start: number, size: number): Buffer {
  return Buffer.concat([
    packed([4, 0x06064b50], [8, 44], [2, ZIP64_VERSION], [2, ZIP64_VERSION], [8, 0]),
    packed([8, count], [8, count], [8, size], [8, start]),
    packed([4, 0x07064b50], [4, 0], [8, start + size], [4, 1]),
    packed([4, 0x06054b50], [4, 0], [2, 0xffff], [2, 0xffff], [4, SEE_ZIP64], [4, SEE_ZIP64], [2, 0]),
  ]);
}

function packed(...fields: readonly Field[]): Buffer {
  return Buffer.concat(
    fields.map(([bytes, value]) => {
      const field = Buffer.allocUnsafe(8);
      field.writeBigUInt64LE(BigInt(value));
      return field.subarray(0, bytes);
    }),
  );
}

function fileOf(bytes: Buffer): FileBytes {
  return lazyFile((start, end) => Promise.resolve(new Uint8Array(bytes.subarray(start, end))), bytes.length);
}

function contentOf(file: LocalFile): FileBytes {
  return lazyFile(async (start, end) => {
    const content = await file.open();
    if (content.size !== file.size) throw new Error(`${file.path} has changed.`);
    return bytesOf(content, start, end);
  }, file.size);
}
