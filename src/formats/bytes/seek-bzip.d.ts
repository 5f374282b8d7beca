declare module 'seek-bzip' {
  /** Its `decode` takes all input at once, so these are the steps that it is made of. */
  export default class Bunzip {
    constructor(input: { readByte(): number }, output: { writeByte(byte: number): void });
    readonly reader: { read(bits: number): number };
    readonly streamCRC: number;
    /** False at the end of the stream, where its checksum follows. */
    _init_block(): boolean;
    _read_bunzip(): void;
  }
}
