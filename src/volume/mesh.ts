/** A triangle surface. Plain data, so that it can be transferred from a worker. It holds nothing about the patient. */
export interface Mesh {
  /** The x, y and z of each vertex, finite, in millimetres of the file's own space. */
  readonly positions: Float32Array;
  /** Three vertices for each triangle, anticlockwise seen from outside. There is at least one. */
  readonly triangles: Uint32Array;
  /** The red, green, blue and alpha of each vertex, as display values in 0..255. */
  readonly colors?: Uint8Array;
  /** Only when the file states it. A scene's `space` overrides it, and RAS is assumed when neither says. */
  readonly space?: MeshSpace;
  /** What was assumed or set aside, as sentences for the user. */
  readonly warnings?: readonly string[];
}

/** LPS is RAS with x and y negated: half a turn, so the winding stays. */
export type MeshSpace = 'ras' | 'lps';
