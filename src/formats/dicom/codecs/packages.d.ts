// Typings for the parts of the codec packages that are used. The packages bring none.

declare module '@cornerstonejs/codec-*' {
  export interface WasmDecoder {
    /** A view of the module's memory to copy the stream into. */
    getEncodedBuffer(length: number): Uint8Array;
    decode(): void;
    /** A view of the module's memory, valid until the decoder is deleted. */
    getDecodedBuffer(): Uint8Array | Uint8ClampedArray;
    /** OpenJPH reports a failure here in place of throwing. */
    getLastErrorMessage?(): string;
    delete(): void;
  }

  export interface WasmOptions {
    locateFile?: () => string;
    print(line: string): void;
    printErr(line: string): void;
  }

  export default function instantiate(options: WasmOptions): Promise<Record<string, new () => WasmDecoder>>;
}
