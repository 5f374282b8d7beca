declare module 'seek-bzip' {
  const Bunzip: {
    decode(
      input: { readByte(): number },
      output: { writeByte(byte: number): void },
      multistream: boolean,
    ): void;
  };
  export default Bunzip;
}
