import { viewOf } from '../../formats/bytes/source.ts';
import { byteString, decodeText, utf16Encoding } from '../../formats/bytes/text.ts';
import { cutShortError } from '../../formats/errors.ts';
import { InputError } from '../../volume/input-error.ts';
import type { Mesh } from '../../volume/mesh.ts';
import { Growing } from '../arrays.ts';
import { spaceMarkedIn } from '../space.ts';
import { trianglesOfPolygon, trianglesOfRun } from './faces.ts';
import { type PlyElement, parsePlyHeader } from './ply-header.ts';
import type { Scalar } from './scalars.ts';
import { welded } from './weld.ts';
import { Words } from './words.ts';

/** The numbers after the header. `part` is what the file would end in the middle of. */
interface Body {
  next(type: Scalar, part: string): number;
  isUsedUp(): boolean;
}

/** An element's values by property. Each list is its length and then its items. */
type Columns = Map<string, Float32Array | Uint32Array>;

const MOST_HEADER_BYTES = 1 << 23;
const HEADER_END = /[\r\n]\s*end_header[ \t]*/i;
const USED = /^([xyz]|(diffuse_)?(red|green|blue|alpha)|vertex_ind(ex|ices))$/;
/** What -1, which parts two strips, is as an index. */
const STRIP_END = 2 ** 32 - 1;

export function readPly(bytes: Uint8Array): Mesh {
  const head = bytes.subarray(0, MOST_HEADER_BYTES);
  const start = utf16Encoding(head) ? decodeText(head) : byteString(head);
  const end = HEADER_END.exec(start);
  if (!end) throw cutShortError('its header');
  const header = start.slice(0, end.index);
  const { format, elements } = parsePlyHeader(header);
  // A binary body may itself begin with a line feed, so the header's other lines say how this one ends.
  const bodyStart = end.index + end[0].length + (end[0].startsWith('\r\n') ? 2 : 1);
  const body =
    format === 'ascii' ? textBody(bytes) : binaryBody(bytes, bodyStart, format === 'binary_little_endian');
  const tables = new Map(elements.map((element) => [element.name, readElement(element, body, bytes.length)]));
  const colorsOf = (name: string): Uint8Array | undefined =>
    colorsIn(
      tables.get(name),
      elements.find((element) => element.name === name),
    );

  const positions = positionsIn(tables.get('vertex'));
  const triangles = new Growing(Uint32Array);
  const faceOfTriangle = new Growing(Uint32Array);
  forEachList(tables.get('face'), (corners, face) => {
    checkCorners(corners, positions);
    trianglesOfPolygon(corners, positions).forEach((corner, place) => {
      triangles.push(corner);
      if (place % 3 === 0) faceOfTriangle.push(face);
    });
  });
  const faceColors = triangles.length > 0 && !tables.has('tristrips') ? colorsOf('face') : undefined;
  forEachList(tables.get('tristrips'), (corners) => {
    for (const strip of stripsIn(corners)) {
      checkCorners(strip, positions);
      for (const corner of trianglesOfRun(strip, 'strip')) triangles.push(corner);
    }
  });
  if (triangles.length === 0 && positions.length > 0)
    throw new InputError('It holds points but no faces. Only surfaces can be drawn.');

  const mesh = { positions, triangles: triangles.values(), colors: colorsOf('vertex') };
  return {
    ...(faceColors && !mesh.colors ? withFaceColors(mesh, faceColors, faceOfTriangle.values()) : mesh),
    space: spaceMarkedIn(header),
    warnings: body.isUsedUp() ? [] : ['It holds more than its header counts. The rest was left out.'],
  };
}

function textBody(bytes: Uint8Array): Body {
  const words = new Words(bytes);
  words.skipPast(HEADER_END);
  return { next: (_, part) => words.number(part), isUsedUp: () => words.next() === undefined };
}

function binaryBody(bytes: Uint8Array, start: number, isLittleEndian: boolean): Body {
  const view = viewOf(bytes);
  let at = start;
  return {
    next(type, part) {
      at += type.bytes;
      if (at > bytes.length) throw cutShortError(part);
      return type.read(view, at - type.bytes, isLittleEndian);
    },
    // Some programs end with a line break.
    isUsedUp: () => bytes.length - at <= 2,
  };
}

function readElement({ name, count, properties }: PlyElement, body: Body, fileSize: number): Columns {
  const part = name === 'vertex' ? 'its vertices' : 'its faces';
  if (count > fileSize) throw cutShortError(part);
  const columns = properties.map(({ name, lengthType }) =>
    USED.test(name)
      ? new Growing<Uint32Array | Float32Array>(lengthType ? Uint32Array : Float32Array)
      : undefined,
  );
  const whole = (value: number, least: number): number => {
    if (Number.isInteger(value) && value >= least && value < STRIP_END) return value;
    throw new InputError(`It has ${value} where a count or a vertex's index should be.`);
  };
  for (let row = 0; row < count; row++) {
    for (let place = 0; place < properties.length; place++) {
      const { type, lengthType } = properties[place];
      const column = columns[place];
      const first = lengthType ? whole(body.next(lengthType, part), 0) : body.next(type, part);
      column?.push(first);
      for (let item = 0; lengthType && item < first; item++) {
        const value = body.next(type, part);
        column?.push(whole(value, name === 'tristrips' ? -1 : 0));
      }
    }
  }
  return new Map(
    properties.flatMap(({ name }, place) =>
      columns[place] ? [[name.replace('diffuse_', ''), columns[place].values()]] : [],
    ),
  );
}

function positionsIn(vertices?: Columns): Float32Array {
  const [x, y, z] = ['x', 'y', 'z'].map((axis) => vertices?.get(axis));
  if (!x || !y || !z) throw new InputError('Its header describes no vertices with x, y and z.');
  const axes = [x, y, z];
  return new Float32Array(3 * x.length).map((_, at) => axes[at % 3][Math.floor(at / 3)]);
}

/** Red, green, blue and alpha for each row. */
function colorsIn(columns?: Columns, element?: PlyElement): Uint8Array | undefined {
  const [red, green, blue, alpha] = ['red', 'green', 'blue', 'alpha'].map((name) => columns?.get(name));
  const type = element?.properties.find(({ name }) => /^(diffuse_)?red$/.test(name))?.type;
  if (!red || !green || !blue || !type) return undefined;
  // Whatever the type says, most programs write 0 to 255.
  const exceeds = (limit: number): boolean =>
    [red, green, blue].some((values) => values.some((value) => value > limit));
  const unit = (type.unit === 1 && !exceeds(1)) || (type.bytes === 2 && exceeds(255)) ? type.unit : 255;
  const colors = new Uint8ClampedArray(4 * red.length).fill(255);
  // An alpha of zero throughout was never filled in.
  [red, green, blue, ...(alpha?.some(Boolean) ? [alpha] : [])].forEach((values, channel) =>
    values.forEach((value, row) => (colors[4 * row + channel] = (255 * value) / unit)),
  );
  return new Uint8Array(colors.buffer);
}

function forEachList(columns: Columns | undefined, visit: (items: number[], row: number) => void): void {
  const lists = columns?.get('vertex_indices') ?? columns?.get('vertex_index');
  if (!(lists instanceof Uint32Array)) return;
  for (let at = 0, row = 0; at < lists.length; row++) {
    const items: number[] = [];
    for (let left = lists[at++]; left > 0; left--) items.push(lists[at++]);
    visit(items, row);
  }
}

function stripsIn(corners: readonly number[]): number[][] {
  const strips: number[][] = [[]];
  for (const corner of corners) {
    if (corner === STRIP_END) strips.push([]);
    else strips[strips.length - 1].push(corner);
  }
  return strips;
}

function checkCorners(corners: readonly number[], positions: Float32Array): void {
  const count = positions.length / 3;
  const stray = corners.find((corner) => corner >= count);
  if (stray !== undefined)
    throw new InputError(`A face names vertex ${stray}, but there are only ${count}, from 0.`);
}

function withFaceColors(
  { positions, triangles }: Mesh,
  colors: Uint8Array,
  faceOfTriangle: Uint32Array,
): Mesh {
  const corners = new Float32Array(3 * triangles.length).map(
    (_, at) => positions[3 * triangles[Math.floor(at / 3)] + (at % 3)],
  );
  const packed = new Uint32Array(colors.buffer);
  return welded(
    corners,
    faceOfTriangle.map((face) => packed[face]),
  );
}
