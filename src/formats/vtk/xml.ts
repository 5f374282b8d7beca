import { type Vec3, add, mapVec3, subtract } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import type { Feed } from '../../volume/read-part.ts';
import { ByteReader } from '../bytes/byte-reader.ts';
import { type ByteSource, blobSource, concatenate } from '../bytes/source.ts';
import { fromBase64 } from '../bytes/text-encodings.ts';
import { byteString, decodeText, parseNumbers, quoted } from '../bytes/text.ts';
import { type XmlElement, attribute, elementsNamed, parseXmlRoot } from '../bytes/xml.ts';
import { cutShortError } from '../errors.ts';
import { lookUp } from '../header-fields.ts';
import { type ReadOptions, onePerFile } from '../reader.ts';
import { type Layout, layoutOf, spaceAxes } from '../voxels/layout.ts';
import { readVoxels } from '../voxels/read-voxels.ts';
import { isScalarType } from '../voxels/scalar-types.ts';
import { textFeed } from '../voxels/text-voxels.ts';
import { placeGrid, voxelsIn } from './grid.ts';
import { encodedFeed } from './xml-blocks.ts';
import { pieceSink, sharesOf } from './xml-pieces.ts';

interface Extent {
  readonly start: Vec3;
  readonly points: Vec3;
}

/** Below the longest string that a JavaScript engine holds. */
const MAX_XML_BYTES = 500 * 2 ** 20;
const XML_END = /<AppendedData\b[^>]{0,200}>\s{0,200}_|<\/VTKFile\s{0,200}>/;
const SCAN_STEP = 2 ** 18;
const SCAN_OVERLAP = 512;

export const find = onePerFile(async (file, search) => {
  const { root, length } = await ByteReader.use(file.content, search, readXml);
  const kind = attribute(root, 'type') ?? '';
  const image = elementsNamed(root, 'ImageData').at(0);
  if (!image)
    throw new InputError(`This is VTK ${quoted(kind)} data, not a volume. Only ImageData can be opened.`);
  const pieces = elementsNamed(image, 'Piece');
  const onCells = !chooseArray(pieces.at(0), false);
  const first = chooseArray(pieces.at(0), onCells);
  if (!first) throw new InputError('The file holds no values.');

  const typeName = attribute(first, 'type') ?? '';
  const type = typeName.toLowerCase();
  if (!isScalarType(type)) throw new InputError(`The type ${quoted(typeName)} is not supported.`);
  const components = numbersOf(first, 'NumberOfComponents', 1)?.[0] ?? 1;
  const layoutFor = ({ points }: Extent): Layout =>
    layoutOf(type, [{ role: 'component', size: components }, ...spaceAxes(voxelsIn(points, onCells))]);
  const whole = extentOf(image, 'WholeExtent');
  const layout = layoutFor(whole);
  const [spacing, origin, direction] = [
    numbersOf(image, 'Spacing', 3),
    numbersOf(image, 'Origin', 3),
    numbersOf(image, 'Direction', 9),
  ];
  const placement = placeGrid({ ...whole, spacing, origin, direction }, onCells);
  const name = attribute(first, 'Name') ?? '';
  const hasOthers = elementsNamed(pieces[0], 'DataArray').length > 1;
  const details = {
    ...(type === 'uint8' && components === 3 && { rgb: true }),
    warnings: hasOthers ? [`The file holds several arrays. Only ${quoted(name)} is read.`] : [],
  };

  return {
    ...layout,
    read(options) {
      const parts = pieces.map((piece) => {
        const extent = extentOf(piece, 'Extent');
        const array = chooseArray(piece, onCells);
        if (!array) throw new InputError('One piece of the file holds no values.');
        const partLayout = layoutFor(extent);
        const min = subtract(extent.start, whole.start);
        const feed = arrayFeed(root, array, file.content.from(length), partLayout, options);
        return { min, max: add(min, partLayout.dimensions), feed };
      });
      const shares = sharesOf(parts, layout.dimensions);
      return readVoxels(layout, placement, details, options, async (sink) => {
        const warnings: string[] = [];
        for (const [index, part] of parts.entries()) {
          const own = pieceSink(sink, part, shares[index]);
          if (own) warnings.push(...((await part.feed(own)).warnings ?? []));
        }
        return { warnings };
      });
    },
  };
});

/** The XML ends where raw appended data begins, so the tags that are still open there are closed here. */
async function readXml(reader: ByteReader): Promise<{ root: XmlElement; length: number }> {
  const parts: Uint8Array[] = [];
  while (reader.position < MAX_XML_BYTES) {
    const text = byteString(await reader.peek(SCAN_STEP + SCAN_OVERLAP));
    if (text === '') throw cutShortError('its XML');
    const end = XML_END.exec(text);
    await reader.consume(end ? end.index + end[0].length : SCAN_STEP, (bytes) => parts.push(bytes));
    if (!end) continue;
    const closing = end[0].endsWith('_') ? '</AppendedData></VTKFile>' : '';
    return { root: parseXmlRoot(decodeText(concatenate(parts)) + closing), length: reader.position };
  }
  throw new InputError('The XML is longer than the limit of 500 MiB. Save the file with appended data.');
}

function numbersOf(element: XmlElement, name: string, count: number): number[] | undefined {
  const text = attribute(element, name);
  return text === undefined ? undefined : parseNumbers(text, count, name);
}

function extentOf(element: XmlElement, name: string): Extent {
  const ends = parseNumbers(attribute(element, name) ?? '', 6, name);
  return {
    start: mapVec3((axis) => ends[axis * 2]),
    points: mapVec3((axis) => ends[axis * 2 + 1] - ends[axis * 2] + 1),
  };
}

/** The active scalars, else the first array. */
function chooseArray(piece: XmlElement | undefined, onCells: boolean): XmlElement | undefined {
  const data = elementsNamed(piece, onCells ? 'CellData' : 'PointData').at(0);
  const arrays = elementsNamed(data, 'DataArray');
  return arrays.find((array) => attribute(array, 'Name') === attribute(data, 'Scalars')) ?? arrays.at(0);
}

function arrayFeed(
  root: XmlElement,
  array: XmlElement,
  appended: ByteSource,
  layout: Layout,
  options: ReadOptions,
): Feed {
  const format = lookUp('array format', attribute(array, 'format') ?? '', [
    [/ascii/, 'text'],
    [/binary/, 'inline'],
    [/appended/, 'appended'],
  ]);
  if (format === 'appended') {
    const [offset] = parseNumbers(attribute(array, 'offset') ?? '', 1, 'offset');
    if (!Number.isInteger(offset) || offset < 0)
      throw new InputError(`The header puts the values at byte ${offset}.`);
    const isRaw = attribute(elementsNamed(root, 'AppendedData').at(0), 'encoding') === 'raw';
    return encodedFeed(
      root,
      isRaw ? appended.from(offset) : fromBase64(appended.from(offset)),
      layout,
      options,
    );
  }
  // Information keys may be nested among the values.
  const inline = blobSource(
    new Blob(array.children.flatMap((child) => ('text' in child && !('name' in child) ? child.text : []))),
  );
  return format === 'text'
    ? textFeed(inline, layout, options)
    : encodedFeed(root, fromBase64(inline), layout, options);
}
