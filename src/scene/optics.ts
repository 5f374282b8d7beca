import { foregroundOf } from '../transfer/fitted-presets.ts';
import { type FieldSummary, type Look, between } from '../transfer/look.ts';
import { defaultPreset, presetNamed } from '../transfer/presets.ts';
import { type Interval, type TransferFunction, ascending, flatColor } from '../transfer/transfer-function.ts';
import type { Vec3 } from '../volume/geometry.ts';
import type { RunMode } from './mode-names.ts';
import type { OpticsSettings } from './schema.ts';

/** Everything that a mode needs to turn samples into colour. */
export interface Optics {
  readonly transferFunction: TransferFunction;
  readonly threshold: number;
  readonly isoValues: readonly number[];
  readonly averageRange: Interval;
  readonly gamma: number;
  readonly power: number;
  readonly gradientRange: Interval;
  readonly window: number;
  readonly level: number;
}

export interface OpticsContext {
  readonly field: FieldSummary;
  readonly isOverlay: boolean;
  /** Replaces the colours of a transfer function that was chosen by default. */
  readonly tint?: Vec3;
}

const CONTOUR_COLOR: Vec3 = [0.78, 0.88, 1];

export function lookOf({ transferFunction }: OpticsSettings, mode: RunMode, context: OpticsContext): Look {
  const { field, isOverlay } = context;
  const preset =
    typeof transferFunction === 'string'
      ? presetNamed(transferFunction)
      : defaultPreset(field, mode, isOverlay);
  return preset.fit(field);
}

/** Fills in what the settings leave open, from the preset that they name or else from the data. */
export function resolveOptics(settings: OpticsSettings, mode: RunMode, context: OpticsContext): Optics {
  const { field } = context;
  const look = lookOf(settings, mode, context);
  const usual = (other: RunMode): Look => lookOf({}, other, context);
  const hasOwnFunction = typeof settings.transferFunction === 'object';
  const [foot, top] = foregroundOf(field);
  const { low, high } = field.profile;
  const edge = (field.kind === 'CT' ? 1000 : top - low) / field.voxel;
  function fallbackIsoValues(): readonly number[] {
    if (look.threshold !== undefined && !hasOwnFunction) return [look.threshold];
    return usual('isosurface').isoValues ?? [look.threshold ?? top];
  }
  return {
    transferFunction: resolveTransferFunction(
      settings,
      look,
      mode === 'contour' ? (context.tint ?? CONTOUR_COLOR) : context.tint,
    ),
    threshold:
      settings.threshold ?? look.threshold ?? usual('first-hit').threshold ?? between(foot, top, 0.2),
    isoValues: settings.isoValues ?? look.isoValues ?? fallbackIsoValues(),
    // A preset's colours were chosen for its range; the user's own were not.
    averageRange: settings.averageRange ??
      (hasOwnFunction ? undefined : look.averageRange) ?? [-Infinity, Infinity],
    gamma: settings.gamma ?? 0,
    power: settings.power ?? 4,
    gradientRange: settings.gradientRange ?? [0.1 * edge, 0.32 * edge],
    window: settings.window ?? (field.kind === 'CT' ? 400 : high - low),
    level: settings.level ?? (field.kind === 'CT' ? 40 : (low + high) / 2),
  };
}

function resolveTransferFunction(
  { transferFunction: own }: OpticsSettings,
  look: Look,
  tint?: Vec3,
): TransferFunction {
  if (typeof own === 'string') return look.transferFunction;
  const usual = look.transferFunction;
  return {
    color: own?.color ? ascending(own.color) : tint ? flatColor(tint) : usual.color,
    opacity: ascending(own?.opacity ?? usual.opacity),
    gradientOpacity: own?.gradientOpacity && ascending(own.gradientOpacity),
    unitDistance: own?.unitDistance ?? (own?.opacity ? 1 : usual.unitDistance),
  };
}

/** Later settings win, field by field. A field that is present but undefined counts as left out. */
export function inherit<T extends object>(...chain: readonly (T | undefined)[]): T {
  const entries = chain.flatMap((settings) => Object.entries(settings ?? {}));
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as T;
}
