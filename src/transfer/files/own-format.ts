import * as z from 'zod/mini';
import { InputError } from '../../volume/input-error.ts';
import { MOST_ISO_VALUES, MOST_POINTS } from '../editing.ts';
import type { StoredLook } from '../stored-look.ts';
import { checked } from './checked.ts';
import { OWN_FORMAT } from './recognise.ts';

const VERSION = 1;

const number = z.number();
const fraction = number.check(z.gte(0), z.lte(1));
const positive = number.check(z.positive());
const strength = number.check(z.gte(0));
const interval = z
  .tuple([number, number])
  .check(z.refine(([low, high]) => low <= high, 'expected the lowest value first'));
const pointCount = [z.minLength(1), z.maxLength(MOST_POINTS)];
const opacityPoints = z.array(z.tuple([number, fraction])).check(...pointCount);

const lookSchema = z.strictObject({
  name: z.string(),
  mode: z.optional(z.string()),
  transferFunction: z.strictObject({
    color: z.array(z.tuple([number, fraction, fraction, fraction])).check(...pointCount),
    opacity: opacityPoints,
    gradientOpacity: z.optional(opacityPoints),
    unitDistance: z.optional(positive),
  }),
  shading: z.optional(
    z.partial(
      z.strictObject({
        enabled: z.boolean(),
        ambient: strength,
        diffuse: strength,
        specular: strength,
        power: strength,
      }),
    ),
  ),
  threshold: z.optional(number),
  isoValues: z.optional(z.array(number).check(z.maxLength(MOST_ISO_VALUES))),
  averageRange: z.optional(interval),
  gamma: z.optional(number.check(z.gte(-1), z.lte(1))),
  power: z.optional(positive),
  gradientRange: z.optional(interval),
});

export function readOwnFormat(json: unknown): StoredLook[] {
  const { version } = checked(z.object({ version: z.int().check(z.positive()) }), json);
  if (version > VERSION) {
    throw new InputError(
      `Its "version" is ${version}, but this Voxlume reads up to ${VERSION}. Update Voxlume to open it.`,
    );
  }
  return checked(z.object({ presets: z.array(lookSchema) }), json).presets;
}

export function writeOwnFormat(presets: readonly StoredLook[]): string {
  const text = JSON.stringify({ format: OWN_FORMAT, version: VERSION, presets }, undefined, 2);
  // A point to a line. No string holds a raw line break, so this meets lists only.
  return `${text.replace(/\[\n[-+\d\s.,e]+\]/g, (list) => `[${list.slice(1, -1).trim().replace(/\s+/g, ' ')}]`)}\n`;
}
