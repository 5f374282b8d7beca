import fc from 'fast-check';
import { bytes } from '../support/open-files.ts';

const WORDS = ['0', '-1', '1.5', '1e9', '99999999999', 'nan', 'inf', 'none', ' ', '\n', '"', '<', '%', '../'];

/** `original` after a few of: a byte changed, an extreme number written, a word put in, a run cut out, the end cut off. */
export function mutationOf(original: Uint8Array) {
  const text = fc.constantFrom(...WORDS).map((word) => bytes(word));
  const extreme = fc
    .constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [255, 255, 255, 127], [127, 255, 255, 255])
    .map((run) => Uint8Array.from(run));
  const change = fc.oneof(
    { weight: 4, arbitrary: fc.uint8Array({ minLength: 1, maxLength: 1 }).map((put) => ({ put, cut: 1 })) },
    { weight: 2, arbitrary: extreme.map((put) => ({ put, cut: 4 })) },
    { weight: 3, arbitrary: fc.record({ put: text, cut: fc.nat(2) }) },
    { weight: 1, arbitrary: fc.record({ put: fc.constant(bytes()), cut: fc.constantFrom(1, 7, Infinity) }) },
  );
  const edit = fc.tuple(fc.noBias(fc.nat(original.length)), change);
  return fc
    .array(edit, { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (file, [at, { put, cut }]) => bytes(file.subarray(0, at), put, file.subarray(at + cut)),
        original,
      ),
    );
}
