import type { Channel } from '../../scene/channels.ts';
import type { RunMode } from '../../scene/mode-names.ts';
import type { Optics } from '../../scene/optics.ts';
import type { OpticsSettings } from '../../scene/schema.ts';
import { MOST_ISO_VALUES } from '../../transfer/editing.ts';
import type { Interval } from '../../transfer/transfer-function.ts';
import { type Scan, profileFor, unitOf } from '../../volume/scan.ts';
import type { Child } from '../dom.ts';
import type { Binding, Form } from '../form.ts';
import { brief } from '../wording.ts';

export const FRACTION = { min: 0, max: 1, step: 0.01 };

/** The power of ten that cuts a span into between 100 and 1000 steps. */
export function roundStep(span: number): number {
  return 10 ** (Math.floor(Math.log10(span)) - 2);
}

export function withUnit(label: string, scan: Scan): string {
  const unit = unitOf(scan);
  return unit ? `${label}, ${unit}` : label;
}

/** Typing one end past the other takes the other along. */
export function intervalControl(form: Form, label: string, binding: Binding<Interval>): HTMLElement {
  return form.numbers<Interval>(label, ['from', 'to'], {
    get: () => binding.get(),
    set([low, high]) {
      const moved = low === binding.get()[0] ? high : low;
      binding.set(low <= high ? [low, high] : [moved, moved]);
    },
  });
}

/** The controls that a mode has beside its transfer function, for a view or for an object. */
export function parameterControls(
  form: Form,
  mode: RunMode | 'hidden',
  { scan, component }: Channel,
  optics: { get(): Optics; set(change: OpticsSettings): void },
): Child[] {
  const { min, max, low, high } = profileFor(scan, component);
  const step = roundStep(high - low);
  const values = { min: low, max: high, step };
  const bind = <Key extends keyof Optics>(key: Key): Binding<Optics[Key]> => ({
    get: () => optics.get()[key],
    set: (value) => optics.set({ [key]: value }),
  });

  switch (mode) {
    case 'first-hit':
      return [form.slider(withUnit('Threshold', scan), bind('threshold'), values, {})];
    case 'isosurface':
      return [
        form.text(withUnit('Values', scan), {
          get: () =>
            optics
              .get()
              .isoValues.map((value) => brief(value, 4))
              .join(', '),
          set(text) {
            const isoValues = text
              .split(/[\s,;]+/)
              .filter(Boolean)
              .map(Number);
            if (isoValues.every(Number.isFinite))
              optics.set({ isoValues: isoValues.slice(0, MOST_ISO_VALUES) });
          },
        }),
      ];
    case 'average':
      return [
        intervalControl(form, withUnit('Range', scan), {
          get() {
            const [from, to] = optics.get().averageRange;
            return [Number.isFinite(from) ? from : min, Number.isFinite(to) ? to : max];
          },
          set: (averageRange) => optics.set({ averageRange }),
        }),
      ];
    case 'mida':
      return [form.slider('Towards MIP', bind('gamma'), { min: -1, max: 1, step: 0.05 })];
    case 'contour':
      return [
        form.slider('Sharpness', bind('power'), { min: 0.5, max: 16, step: 0.5 }, { min: 0.01 }),
        intervalControl(form, 'Edge, per mm', bind('gradientRange')),
      ];
    case 'slice':
      return [
        form.slider(
          withUnit('Window', scan),
          bind('window'),
          { min: step, max: high - low, step },
          { min: step / 1000 },
        ),
        form.slider(withUnit('Level', scan), bind('level'), values, {}),
      ];
    default:
      return [];
  }
}
