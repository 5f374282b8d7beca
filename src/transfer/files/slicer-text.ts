import { parseNumber, quoted } from '../../formats/bytes/text.ts';
import { elementsNamed, parseXmlRoot } from '../../formats/bytes/xml.ts';
import { InputError } from '../../volume/input-error.ts';
import type { StoredLook } from '../stored-look.ts';
import type { OpacityPoint } from '../transfer-function.ts';
import { within } from './checked.ts';
import { colorCurve, colorKnots, opacityCurve, rowsOf } from './curves.ts';
import { lookOfProperty } from './slicer-property.ts';

/** The attributes of presets.xml, in the order of the lines of a .vp file. */
const FIELDS = [
  'interpolation',
  'shade',
  'diffuse',
  'ambient',
  'specular',
  'specularPower',
  'scalarOpacity',
  'gradientOpacity',
  'colorTransfer',
] as const;

type Field = (typeof FIELDS)[number];

export function readVp(text: string, name: string): StoredLook[] {
  const lines = text.split(/[\r\n]+/).filter((line) => line.trim());
  if (lines.length !== FIELDS.length) {
    throw new InputError(`A Slicer .vp file has ${FIELDS.length} lines, but this has ${lines.length}.`);
  }
  return [lookOfFields(name, (field) => lines[FIELDS.indexOf(field)])];
}

export function readPresetsXml(text: string, fileName: string): StoredLook[] {
  const properties = elementsNamed(parseXmlRoot(text), 'VolumeProperty');
  if (properties.length === 0) throw new InputError('The XML has no <VolumeProperty> of 3D Slicer.');
  return properties.map(({ attributes }) => {
    const name = attributes.name || fileName;
    return within(quoted(name), () => lookOfFields(name, (field) => attributes[field]));
  });
}

function lookOfFields(name: string, textOf: (field: Field) => string | undefined): StoredLook {
  const numbers = (field: Field): number[] => numbersIn(textOf(field) ?? '', field);
  const single = (field: Field): number | undefined => {
    if (numbers(field).length > 1) throw new InputError(`The ${field} should be one number.`);
    return numbers(field).at(0);
  };
  const list = (field: Field): number[] => {
    const [count = 0, ...rest] = numbers(field);
    if (count === rest.length) return rest;
    throw new InputError(`The ${field} announces ${count} numbers, but has ${rest.length}.`);
  };
  const opacity = (field: Field): OpacityPoint[] | undefined =>
    opacityCurve(
      rowsOf(list(field), 2, field).map(([value, level]) => ({ value, level })),
      field,
    );
  return lookOfProperty({
    name,
    isNearest: single('interpolation') === 0,
    shading: {
      enabled: Boolean(single('shade')),
      ambient: single('ambient'),
      diffuse: single('diffuse'),
      specular: single('specular'),
      power: single('specularPower'),
    },
    opacity: opacity('scalarOpacity'),
    gradientOpacity: opacity('gradientOpacity'),
    color: colorCurve(colorKnots(list('colorTransfer'), 'colorTransfer'), 'colorTransfer'),
  });
}

/** Spaces part the numbers, so a comma can only be a decimal mark. */
function numbersIn(text: string, field: Field): number[] {
  return (text.match(/\S+/g) ?? []).map((word) => {
    const number = parseNumber(word.replace(',', '.').replace('\u2212', '-'));
    if (number !== undefined && Number.isFinite(number)) return number;
    throw new InputError(`The ${field} holds ${quoted(word)}, which is not a number.`);
  });
}
