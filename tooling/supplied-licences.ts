/** What Emscripten links into every program that it builds. */
const EMSCRIPTEN = ['emscripten', 'musl', 'llvm', 'apache-2.0'];

/**
 * The texts in `licences/` that a package needs and does not carry: those of the code that it has compiled to WASM
 * or copied in, and its own if it ships none. The strings in each WASM file say what it was built from.
 */
export const SUPPLIED_LICENCES: Partial<Record<string, readonly string[]>> = {
  '@cornerstonejs/codec-charls': ['charls', ...EMSCRIPTEN],
  '@cornerstonejs/codec-libjpeg-turbo-8bit': ['isc', 'libjpeg-turbo', 'libspng', 'zlib', ...EMSCRIPTEN],
  // OpenJPEG's decoder of high-throughput blocks comes from OpenJPH.
  '@cornerstonejs/codec-openjpeg': ['mit', 'openjpeg', 'openjph', ...EMSCRIPTEN],
  '@cornerstonejs/codec-openjph': ['openjph', ...EMSCRIPTEN],
  geotiff: ['jpgjs', 'apache-2.0'],
  lerc: ['lerc', 'apache-2.0'],
  // Its WASM is built from its own source.
  meshoptimizer: [],
  numcodecs: ['blosc', 'lz4', 'snappy', 'zlib', 'zstandard', ...EMSCRIPTEN],
  pako: ['zlib'],
  'seek-bzip': ['jbzip2'],
  tweakpane: ['tweakpane'],
  zstddec: EMSCRIPTEN,
};
