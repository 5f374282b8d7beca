import { InputError } from '../../volume/input-error.ts';
import { parseNumbers, quoted } from '../bytes/text.ts';
import { type XmlElement, attribute, elementsNamed, parseXmlRoot } from '../bytes/xml.ts';
import { millimetresPer } from '../placement.ts';
import { type Axis, type Role, valueCount } from '../voxels/layout.ts';
import type { TiffFile } from './directory.ts';
import { type Page, pageOf } from './page.ts';
import type { Stack } from './stack.ts';

const ROLES: Readonly<Record<string, Role>> = { Z: 'k', C: 'component', T: 'frame' };
const MAX_PLANES = 2 ** 20;

type OpenPartner = (name: string) => Promise<TiffFile>;

/** A stack for each image that the file's OME-XML describes. Planes may be in the files that it names. */
export async function omeStacks(file: TiffFile, openPartner: OpenPartner): Promise<Stack[]> {
  const root = parseXmlRoot(file.description);
  const fileOf = (data: XmlElement | undefined): Promise<TiffFile> => {
    const uuid = elementsNamed(data, 'UUID').at(0);
    const name = attribute(uuid, 'FileName');
    // A file that was renamed is still known by its UUID.
    return name === undefined || uuid?.text.trim() === attribute(root, 'UUID')
      ? Promise.resolve(file)
      : openPartner(name);
  };
  const stacks: Stack[] = [];
  for (const pixels of elementsNamed(root, 'Pixels')) stacks.push(await stackOf(pixels, fileOf));
  return stacks;
}

function numberOf(element: XmlElement | undefined, name: string): number | undefined {
  const text = attribute(element, name);
  return text === undefined ? undefined : parseNumbers(text, 1, name)[0];
}

async function stackOf(pixels: XmlElement, fileOf: (data?: XmlElement) => Promise<TiffFile>): Promise<Stack> {
  const order = attribute(pixels, 'DimensionOrder') ?? 'XYZCT';
  const letters = Array.from(order.slice(2));
  if (letters.toSorted().join('') !== 'CTZ')
    throw new InputError(`The OME dimension order ${quoted(order)} is not valid.`);
  const listed = elementsNamed(pixels, 'TiffData');
  const runs = listed.length > 0 ? listed : [undefined];
  // SizeC counts the red, green and blue of one page as three.
  const samples =
    (await fileOf(runs[0])).directories.at(numberOf(runs[0], 'IFD') ?? 0)?.samplesPerPixel?.[0] ?? 1;
  const axes = letters.map((letter): Axis => {
    const size = numberOf(pixels, `Size${letter}`) ?? 1;
    return { role: ROLES[letter], size: letter === 'C' ? Math.ceil(size / samples) : size };
  });
  const count = valueCount(axes);
  if (!(Number.isInteger(count) && count >= 1 && count <= MAX_PLANES))
    throw new InputError(`The OME description gives ${count} planes.`);

  const planes = new Map<number, Page>();
  for (const run of runs) {
    const file = await fileOf(run);
    const start = numberOf(run, 'IFD');
    const length = numberOf(run, 'PlaneCount') ?? (start === undefined ? file.directories.length : 1);
    const first = letters.reduce(
      (sum, letter, axis) => sum + (numberOf(run, `First${letter}`) ?? 0) * valueCount(axes.slice(0, axis)),
      0,
    );
    file.directories
      .slice(start ?? 0, (start ?? 0) + Math.min(length, count - first))
      .forEach((tags, index) => planes.set(first + index, pageOf(file, tags)));
  }
  const pages = Array.from({ length: count }, (_, index) => planes.get(index)).filter(
    (page) => page !== undefined,
  );
  if (pages.length < count)
    throw new InputError(`The OME description gives ${count} planes, but only ${pages.length} are there.`);

  const warnings: string[] = [];
  const spacing = ['X', 'Y', 'Z'].map((axis) => {
    const size = numberOf(pixels, `PhysicalSize${axis}`);
    return size && size * millimetresPer(attribute(pixels, `PhysicalSize${axis}Unit`) ?? 'µm', warnings);
  });
  return { pages, axes, spacing, warnings };
}
