import { InputError } from '../../volume/input-error.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import type { ByteSource } from '../bytes/source.ts';
import { byteString, parseNumber, quoted } from '../bytes/text.ts';
import { cutShortError } from '../errors.ts';
import type { ReadOptions } from '../reader.ts';
import { type Layout, valueCount } from './layout.ts';
import { type StoredVoxels, checkEnd, checkHolds, readFrames } from './read-voxels.ts';
import { SCALAR_TYPES } from './scalar-types.ts';

const WINDOW = 2 ** 16;

/** Hands the next `count` numbers to `take`, and leaves the reader just after the last. */
export async function readNumbers(
  reader: ByteReader,
  count: number,
  take?: (value: number, index: number) => void,
): Promise<void> {
  for (let done = 0; done < count;) {
    const text = byteString(await reader.peek(WINDOW));
    let consumed = text.length;
    for (const { 0: word, index } of text.matchAll(/[^\s,]+/g)) {
      const mayContinue = index > 0 && index + word.length === WINDOW;
      consumed = mayContinue ? index : index + word.length;
      if (mayContinue) break;
      const value = parseNumber(word);
      if (value === undefined)
        throw new InputError(`Value ${done + 1} of the data is ${quoted(word)}, not a number.`);
      take?.(value, done);
      if (++done === count) break;
    }
    if (consumed === 0) throw cutShortError(`its values, after ${done} of ${count}`);
    await reader.consume(consumed);
  }
}

/** Reads voxels written as text from where the reader stands. */
export async function readText(
  reader: ByteReader,
  layout: Layout,
  { onProgress }: ReadOptions,
): Promise<StoredVoxels> {
  const total = valueCount(layout.axes);
  checkHolds(reader.source.from(reader.position), total * 2 - 1);
  const isInteger = !layout.type.startsWith('float');
  let done = 0;
  const voxels = await readFrames(layout, async (count) => {
    const values = new SCALAR_TYPES[layout.type].Array(count);
    await readNumbers(reader, count, (value, index) => {
      values[index] = value;
      if (isInteger && values[index] !== value)
        throw new InputError(`The value ${value} does not fit the type ${layout.type}.`);
      if (++done % WINDOW === 0) onProgress?.('Reading', done / total);
    });
    return values;
  });
  const [gap, next] = /^([\s,]*)(\S*)/.exec(byteString(await reader.peek(WINDOW)))?.slice(1) ?? ['', ''];
  if (parseNumber(next.split(',')[0]) !== undefined) {
    throw new InputError(
      `The data holds more than the ${total} values that the header gives. Decimals need a point, not a comma.`,
    );
  }
  await reader.consume(gap.length);
  return voxels;
}

/** Reads a source that should hold the voxels as text and nothing else. */
export function readWholeText(
  source: ByteSource,
  layout: Layout,
  options: ReadOptions,
): Promise<StoredVoxels> {
  return ByteReader.use(source, options, async (reader) => {
    const { frames, warnings } = await readText(reader, layout, options);
    return { frames, warnings: [...warnings, ...(await checkEnd(reader))] };
  });
}
