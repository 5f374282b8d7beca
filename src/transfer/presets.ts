import { InputError } from '../volume/input-error.ts';
import { contrastPeak } from './contrast.ts';
import { CT_PRESETS } from './ct-presets.ts';
import { FITTED_PRESETS } from './fitted-presets.ts';
import type { FieldSummary, Preset } from './look.ts';

export const PRESETS: readonly Preset[] = [...CT_PRESETS, ...FITTED_PRESETS];

export function presetNamed(name: string): Preset {
  const preset = PRESETS.find((other) => other.name === name);
  if (preset) return preset;
  throw new InputError(
    `There is no preset "${name}". The presets are ${PRESETS.map((p) => p.name).join(', ')}.`,
  );
}

/** For the modes that need a transfer function unlike the composite one. */
const PRESETS_BY_MODE: Partial<Record<string, { readonly ct: string; readonly other?: string }>> = {
  mip: { ct: 'ct-mip', other: 'maximum' },
  minip: { ct: 'ct-airways', other: 'minimum' },
  average: { ct: 'ct-average', other: 'average' },
  additive: { ct: 'ct-x-ray', other: 'glow' },
  isosurface: { ct: 'ct-skin-and-bone', other: 'sheets' },
  'first-hit': { ct: 'ct-bone' },
  mida: { ct: 'ct-translucent' },
};

/** Below this share of the volume, the foreground is taken for vessels. */
const SPARSE = 0.03;

/** The preset that suits a field in a mode. An overlay is a layer shown over another. */
export function defaultPreset(field: FieldSummary, mode: string, isOverlay: boolean): Preset {
  const { kind, profile } = field;
  const { ct, other } = PRESETS_BY_MODE[mode] ?? {};
  if (kind === 'CT') return presetNamed(ct ?? (contrastPeak(profile) ? 'ct-angiography' : 'ct-bone'));
  const isSigned = profile.low < -0.3 * profile.high && profile.high > -0.3 * profile.low;
  if (isSigned && (!other || mode === 'isosurface')) return presetNamed('signed');
  if (kind === 'PET' || isOverlay) {
    if (mode === 'mip' || mode === 'slice') return presetNamed('pet-mip');
    if (!other) return presetNamed('pet');
  }
  if (other) return presetNamed(other);
  if (kind === 'MR') return presetNamed('mr-brain');
  return presetNamed(profile.foregroundShare < SPARSE && kind === 'general' ? 'vessels' : 'solid');
}
