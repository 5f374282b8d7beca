import { InputError } from '../../volume/input-error.ts';
import { type ByteSource, decompressedSource } from './source.ts';
import { byteString } from './text.ts';

/** Decodes text in groups of `group` characters, ignoring white space, up to any XML tag. */
async function* decodeGroups(
  source: ByteSource,
  group: number,
  decode: (text: string) => Uint8Array<ArrayBuffer>[],
): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  let pending = '';
  for await (const chunk of source.chunks()) {
    const parts = byteString(chunk).split('<', 2);
    pending += parts[0].replace(/\s+/g, '');
    const whole = pending.length - (pending.length % group);
    yield* decode(pending.slice(0, whole)).filter((bytes) => bytes.length > 0);
    pending = pending.slice(whole);
    if (parts.length > 1) return;
  }
}

export function fromHex(source: ByteSource): ByteSource {
  const decode = (text: string): Uint8Array<ArrayBuffer>[] => {
    if (/[^\da-f]/i.test(text)) throw new InputError('The hexadecimal data is damaged.');
    return [
      new Uint8Array(text.length / 2).map((_, index) => parseInt(text.slice(index * 2, index * 2 + 2), 16)),
    ];
  };
  return decompressedSource(() => decodeGroups(source, 2, decode), Math.floor(source.maxLength / 2));
}

/** Runs that were encoded one by one may follow each other, padding and all, as VTK writes them. */
export function fromBase64(source: ByteSource): ByteSource {
  const decodeRun = (run: string): Uint8Array<ArrayBuffer> => {
    let binary: string;
    try {
      binary = atob(run);
    } catch {
      throw new InputError('The base64 data is damaged.');
    }
    const bytes = new Uint8Array(binary.length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
    return bytes;
  };
  const decode = (text: string): Uint8Array<ArrayBuffer>[] => text.split(/=+/).map(decodeRun);
  return decompressedSource(() => decodeGroups(source, 4, decode), Math.floor(source.maxLength * 0.75));
}
