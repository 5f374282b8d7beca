import type { Profile } from '../volume/profile.ts';
import type { ScanKind } from '../volume/scan.ts';
import type { Interval, TransferFunction } from './transfer-function.ts';

/** What a preset needs to know of the field that it is fitted to. */
export interface FieldSummary {
  readonly kind: ScanKind;
  readonly profile: Profile;
  /** The volume's diagonal and the side of a voxel, in mm. */
  readonly diagonal: number;
  readonly voxel: number;
}

export interface Shading {
  readonly enabled: boolean;
  readonly ambient: number;
  readonly diffuse: number;
  readonly specular: number;
  readonly power: number;
}

/** A transfer function with the settings that it was made for. */
export interface Look {
  readonly transferFunction: TransferFunction;
  readonly mode: 'composite' | 'mip' | 'minip' | 'average' | 'additive' | 'isosurface';
  readonly shading?: Partial<Shading>;
  readonly threshold?: number;
  readonly isoValues?: readonly number[];
  readonly averageRange?: Interval;
}

export interface Preset {
  /** Scenes store it. */
  readonly name: string;
  readonly title: string;
  readonly group: 'CT' | 'MR' | 'PET' | 'General';
  fit(field: FieldSummary): Look;
}

/** The value a share of the way from one to the other. */
export function between(from: number, to: number, share: number): number {
  return from + (to - from) * share;
}
