import * as z from 'zod/mini';
import { quoted } from '../../formats/bytes/text.ts';
import { InputError } from '../../volume/input-error.ts';
import { type CurvePoint, mapValues, mapping } from '../editing.ts';
import type { StoredLook } from '../stored-look.ts';
import type { ColorPoint } from '../transfer-function.ts';
import { checked, within } from './checked.ts';
import { type Blend, blendDiverging, blendLab, blendStraight, hsvBlend } from './color-spaces.ts';
import { colorCurve, colorKnots, opacityCurve, rowsOf, simplify } from './curves.ts';

const numbers = z.optional(z.array(z.number()));

const mapSchema = z.object({
  Name: z.optional(z.string()),
  ColorSpace: z.optional(z.string()),
  HSVWrap: z.optional(z.union([z.boolean(), z.number()])),
  RGBPoints: numbers,
  Points: numbers,
});

type ColorMap = z.infer<typeof mapSchema>;

const BLENDS = new Map<string, Blend>([
  ['rgb', blendStraight],
  ['step', blendStraight],
  ['hsv', hsvBlend(false)],
  ['wrapped', hsvBlend(true)],
  ['lab', blendLab],
  ['cielab', blendLab],
  ['diverging', blendDiverging],
]);

export function isParaView(entry: object): boolean {
  return ['RGBPoints', 'Points', 'IndexedColors'].some((key) => key in entry);
}

/** Lists of colours for categories are left out: they say nothing of the values between. */
export function readParaView(json: readonly unknown[], fileName: string): StoredLook[] {
  const maps = checked(z.array(mapSchema), json).filter((map) => map.RGBPoints?.length || map.Points?.length);
  if (maps.length === 0) {
    throw new InputError(
      'It has no "RGBPoints". Colours for categories cannot be used as a transfer function.',
    );
  }
  return maps.map((map) => {
    const name = map.Name || fileName;
    return within(quoted(name), () => lookOfMap(map, name));
  });
}

function lookOfMap(map: ColorMap, name: string): StoredLook {
  const space = map.ColorSpace?.trim() ?? 'RGB';
  const color = colorsOf(map, space.toLowerCase());
  const opacity = opacityCurve(
    rowsOf(map.Points ?? [], 4, 'Points').map(([value, level, midpoint, sharpness]) => ({
      value,
      level,
      midpoint,
      sharpness,
    })),
    'Points',
  );
  const isNormalised = (color ?? opacity ?? []).every(([value]) => Math.abs(value) <= 1);
  return {
    name,
    isNormalised,
    transferFunction: isNormalised
      ? { color: normalised(color), opacity: normalised(opacity) }
      : { color, opacity },
    losses: BLENDS.has(space.toLowerCase())
      ? []
      : [`Its colours are blended in Lab, not in ${quoted(space)}.`],
  };
}

function colorsOf({ RGBPoints = [], HSVWrap }: ColorMap, space: string): ColorPoint[] | undefined {
  const knots = colorKnots(RGBPoints, 'RGBPoints');
  const shaped = space === 'step' ? knots.map((knot) => ({ ...knot, midpoint: 0, sharpness: 1 })) : knots;
  const blend = BLENDS.get(space === 'hsv' && HSVWrap ? 'wrapped' : space) ?? blendLab;
  const points = colorCurve(shaped, 'RGBPoints', blend);
  // A table of 256 colours would be as many stops in the editor.
  return points && simplify(points);
}

/** ParaView stretches colour and opacity to the data each on its own. */
function normalised<P extends CurvePoint>(points: readonly P[] | undefined): P[] | undefined {
  return points && mapValues(points, mapping([points[0][0], points[points.length - 1][0]], [0, 1]));
}
