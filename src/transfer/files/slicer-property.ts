import { InputError } from '../../volume/input-error.ts';
import type { Shading } from '../look.ts';
import type { StoredLook } from '../stored-look.ts';
import type { TransferFunction } from '../transfer-function.ts';

/** What each of 3D Slicer's three formats says of one volume property. */
export interface VolumeProperty extends Partial<TransferFunction> {
  readonly name: string;
  readonly shading: Partial<Shading>;
  readonly isNearest: boolean;
}

/** What Slicer takes where a file is silent. */
const USUAL_SHADING: Shading = { enabled: false, ambient: 0.1, diffuse: 0.7, specular: 0.2, power: 10 };

export function lookOfProperty(property: VolumeProperty): StoredLook {
  const { name, shading, isNearest, color, opacity, gradientOpacity, unitDistance = 1 } = property;
  if (!color && !opacity) throw new InputError('It has neither colour nor opacity points.');
  const stated = Object.entries<number | boolean | undefined>(shading).filter(
    ([, value]) => value !== undefined,
  );
  const negative = stated.find(([, value]) => Number(value) < 0);
  if (negative) throw new InputError(`The lighting's ${negative[0]} must not be negative.`);
  return {
    name,
    transferFunction: {
      color,
      opacity,
      // Slicer writes a factor of one for "off", and a factor costs time on every sample.
      gradientOpacity: gradientOpacity?.some(([, factor]) => factor !== 1) ? gradientOpacity : undefined,
      unitDistance: opacity && unitDistance,
    },
    shading: { ...USUAL_SHADING, ...Object.fromEntries(stated) },
    losses: isNearest ? ['Its nearest-neighbour interpolation was not taken over.'] : [],
  };
}
