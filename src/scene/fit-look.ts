import { quoted } from '../formats/bytes/text.ts';
import { mapValues, mapping, spanOf } from '../transfer/editing.ts';
import type { Shading } from '../transfer/look.ts';
import type { StoredLook } from '../transfer/stored-look.ts';
import type { Interval, TransferFunction } from '../transfer/transfer-function.ts';
import { InputError } from '../volume/input-error.ts';
import type { Profile } from '../volume/profile.ts';
import { BLEND_MODES, type BlendMode } from './mode-names.ts';
import { inherit } from './optics.ts';
import type { OpticsSettings } from './schema.ts';

/** A look in a scene's terms. */
export interface FittedLook {
  readonly optics: OpticsSettings;
  readonly mode?: BlendMode;
  readonly shading?: Partial<Shading>;
}

/** `current` is the function that is drawn now. It supplies the curve that a look lacks. */
export function fitLook(look: StoredLook, current: TransferFunction, { low, high }: Profile): FittedLook {
  const mode = BLEND_MODES.find((known) => known === look.mode);
  if (look.mode !== undefined && !mode) {
    throw new InputError(
      `The mode of ${quoted(look.name)} is ${quoted(look.mode)}, but must be one of ${BLEND_MODES.join(', ')}.`,
    );
  }
  const { color, opacity, gradientOpacity, unitDistance } = look.transferFunction;
  // Colours alone go where the present opacity shows them.
  const span = opacity ? undefined : spanOf(current);
  const range: Interval = span && span[0] < span[1] ? span : [low, high];
  const place = look.isNormalised ? mapping([0, 1], range) : (value: number): number => value;
  const transferFunction: TransferFunction = {
    color: color ? mapValues(color, place) : current.color,
    opacity: opacity ? mapValues(opacity, place) : current.opacity,
    gradientOpacity: opacity ? gradientOpacity : current.gradientOpacity,
    unitDistance: unitDistance ?? (opacity && !look.isNormalised ? 1 : current.unitDistance),
  };
  const { threshold, isoValues, averageRange, gamma, power, gradientRange, shading } = look;
  return {
    mode,
    shading,
    optics: inherit({ transferFunction, threshold, isoValues, averageRange, gamma, power, gradientRange }),
  };
}
