/** A binary STL file is a header, a count, and for each triangle a normal, three corners and a spare word. */
export const STL = { headerBytes: 80, start: 84, triangleBytes: 50 } as const;

/** A GLB file is the magic, the version and its length, and then chunks that each begin with their length and type. */
export const GLB = { magic: 0x46546c67, version: 2, jsonChunk: 0x4e4f534a, binaryChunk: 0x004e4942 } as const;
