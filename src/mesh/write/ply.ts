import type { MeshSpace } from '../../volume/mesh.ts';
import { spaceMark } from '../space.ts';
import type { Surface } from '../surface.ts';

const FACE_BYTES = 13;

/** A label's vertices carry its colour and its number, and a comment gives its name. */
export function writePly(surfaces: readonly Surface[], space: MeshSpace): Uint8Array<ArrayBuffer> {
  const labels = surfaces.flatMap(({ label }) => label ?? []);
  const vertices = surfaces.reduce((sum, { positions }) => sum + positions.length / 3, 0);
  const faces = surfaces.reduce((sum, { triangles }) => sum + triangles.length / 3, 0);
  const labelled = labels.length > 0 ? ['uchar red', 'uchar green', 'uchar blue', 'int label'] : [];
  const lines = [
    'ply',
    'format binary_little_endian 1.0',
    `comment ${spaceMark(space)}`,
    'comment Voxlume surface in millimetres',
    ...labels.map(({ value, name }) => `comment label ${value} ${plain(name)}`),
    `element vertex ${vertices}`,
    ...['float x', 'float y', 'float z', ...labelled].map((property) => `property ${property}`),
    `element face ${faces}`,
    'property list uchar int vertex_indices',
    'end_header\n',
  ];
  const header = new TextEncoder().encode(lines.join('\n'));
  const vertexBytes = labels.length > 0 ? 19 : 12;
  const bytes = new Uint8Array(header.length + vertices * vertexBytes + faces * FACE_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(header);

  let [first, faceAt] = [0, header.length + vertices * vertexBytes];
  for (const { positions, triangles, label } of surfaces) {
    for (let vertex = 0; 3 * vertex < positions.length; vertex++) {
      const at = header.length + (first + vertex) * vertexBytes;
      for (let axis = 0; axis < 3; axis++) view.setFloat32(at + 4 * axis, positions[3 * vertex + axis], true);
      if (!label) continue;
      for (let channel = 0; channel < 3; channel++)
        bytes[at + 12 + channel] = Math.round(255 * label.color[channel]);
      view.setInt32(at + 15, label.value, true);
    }
    for (let corner = 0; corner < triangles.length; corner += 3, faceAt += FACE_BYTES) {
      bytes[faceAt] = 3;
      for (let place = 0; place < 3; place++)
        view.setInt32(faceAt + 1 + 4 * place, first + triangles[corner + place], true);
    }
    first += positions.length / 3;
  }
  return bytes;
}

/** A short line of ASCII that no reader can take for the space's mark or the header's end. */
function plain(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]|=|(?<=end)_(?=header)/giu, ' ')
    .slice(0, 200);
}
