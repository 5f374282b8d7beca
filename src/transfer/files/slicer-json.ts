import * as z from 'zod/mini';
import { quoted } from '../../formats/bytes/text.ts';
import { InputError } from '../../volume/input-error.ts';
import { type CurvePoint, MOST_ISO_VALUES, mapValues, spanOf } from '../editing.ts';
import type { Shading } from '../look.ts';
import type { StoredLook } from '../stored-look.ts';
import type { OpacityPoint, TransferFunction } from '../transfer-function.ts';
import { checked, within } from './checked.ts';
import { colorCurve, opacityCurve } from './curves.ts';
import { lookOfProperty } from './slicer-property.ts';

/** Slicer tells the format by this name; nothing is fetched from it. */
const SCHEMA =
  'https://raw.githubusercontent.com/slicer/slicer/main/Modules/Loadable/VolumeRendering/Resources/Schema/volume-property-schema-v1.0.0.json#';

const number = z.number();
const optionalNumber = z.optional(number);
const knot = { x: number, midpoint: optionalNumber, sharpness: optionalNumber };
const scalarCurve = z.optional(z.object({ points: z.array(z.object({ ...knot, y: number })) }));

const componentSchema = z.object({
  shade: z.optional(z.boolean()),
  lighting: z.optional(
    z.partial(z.object({ ambient: number, diffuse: number, specular: number, specularPower: number })),
  ),
  disableGradientOpacity: z.optional(z.boolean()),
  scalarOpacityUnitDistance: z.optional(number.check(z.positive())),
  scalarOpacity: scalarCurve,
  gradientOpacity: scalarCurve,
  grayTransferFunction: scalarCurve,
  rgbTransferFunction: z.optional(
    z.object({ points: z.array(z.object({ ...knot, color: z.tuple([number, number, number]) })) }),
  ),
});

const fileSchema = z.object({
  volumeProperties: z.array(
    z.object({
      interpolationType: z.optional(z.string()),
      isoSurfaceValues: z.optional(z.array(number)),
      components: z.array(componentSchema),
    }),
  ),
});

type Component = z.infer<typeof componentSchema>;

/** Each component of each property is a look of its own. */
export function readVpJson(json: unknown, fileName: string): StoredLook[] {
  const found = checked(fileSchema, json).volumeProperties.flatMap((property) =>
    property.components.map((component) => ({ property, component })),
  );
  if (found.length === 0) throw new InputError('It lists no volume property with a component.');
  return found.map(({ property, component }, index) => {
    const name = found.length > 1 ? `${fileName} ${index + 1}` : fileName;
    const read = (): StoredLook => lookOfComponent(component, name, property.interpolationType === 'nearest');
    const look = found.length > 1 ? within(quoted(name), read) : read();
    const isoValues = property.isoSurfaceValues ?? [];
    if (isoValues.length <= MOST_ISO_VALUES) return isoValues.length > 0 ? { ...look, isoValues } : look;
    const loss = `Only the first ${MOST_ISO_VALUES} of its iso values were taken over.`;
    return {
      ...look,
      isoValues: isoValues.slice(0, MOST_ISO_VALUES),
      losses: [...(look.losses ?? []), loss],
    };
  });
}

function lookOfComponent(component: Component, name: string, isNearest: boolean): StoredLook {
  const scalars = (
    field: 'scalarOpacity' | 'gradientOpacity' | 'grayTransferFunction',
  ): OpacityPoint[] | undefined =>
    opacityCurve(
      (component[field]?.points ?? []).map((point) => ({ ...point, value: point.x, level: point.y })),
      field,
    );
  const colors = (component.rgbTransferFunction?.points ?? []).map((point) => ({
    ...point,
    value: point.x,
    level: point.color,
  }));
  const { specularPower, ...lighting } = component.lighting ?? {};
  return lookOfProperty({
    name,
    isNearest,
    shading: { ...lighting, enabled: component.shade, power: specularPower },
    color:
      colorCurve(colors, 'rgbTransferFunction') ??
      scalars('grayTransferFunction')?.map(([value, grey]) => [value, grey, grey, grey]),
    opacity: scalars('scalarOpacity'),
    gradientOpacity: component.disableGradientOpacity ? undefined : scalars('gradientOpacity'),
    unitDistance: component.scalarOpacityUnitDistance,
  });
}

export function writeVpJson(
  transfer: TransferFunction,
  shading: Shading,
  isoValues?: readonly number[],
): string {
  const straight = { midpoint: 0.5, sharpness: 0 };
  const scalars = (points: readonly OpacityPoint[]): object => ({
    type: 'piecewiseLinearFunction',
    points: withoutSteps(points).map(([x, y]) => ({ x, y, ...straight })),
  });
  const component = {
    shade: shading.enabled,
    lighting: {
      ambient: Math.min(shading.ambient, 1),
      diffuse: Math.min(shading.diffuse, 1),
      specular: Math.min(shading.specular, 1),
      specularPower: shading.power,
    },
    scalarOpacityUnitDistance: transfer.unitDistance,
    rgbTransferFunction: {
      type: 'colorTransferFunction',
      points: withoutSteps(transfer.color).map(([x, ...color]) => ({ x, color, ...straight })),
    },
    scalarOpacity: scalars(transfer.opacity),
    gradientOpacity: scalars(
      transfer.gradientOpacity ?? [
        [0, 1],
        [255, 1],
      ],
    ),
  };
  const property = { effectiveRange: spanOf(transfer), isoSurfaceValues: isoValues, components: [component] };
  return `${JSON.stringify({ '@schema': SCHEMA, volumeProperties: [property] }, undefined, 2)}\n`;
}

/** VTK keeps one point for each value, so the upper side of a step moves up by a hair. */
function withoutSteps<P extends CurvePoint>(points: readonly P[]): P[] {
  let previous = -Infinity;
  return mapValues(points, (value) => {
    previous = value > previous ? value : previous + Math.max(Math.abs(previous) * 1e-9, 1e-30);
    return previous;
  });
}
