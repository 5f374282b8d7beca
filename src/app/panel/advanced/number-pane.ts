import { Pane, type TpPluginBundle } from 'tweakpane';
import type { Vec3 } from '../../../volume/geometry.ts';
import { element } from '../../dom.ts';
import type { Binding, Bounds, Form } from '../../form.ts';
import { brief } from '../../wording.ts';
import './number-pane.css';

const adopted = new Set<string>();

/** Tweakpane would add a <style> element, which a strict Content-Security-Policy forbids. */
class PaneWithSheet extends Pane {
  override registerPlugin({ css, ...bundle }: TpPluginBundle): void {
    if (css && !adopted.has(bundle.id)) {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(css);
      document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
      adopted.add(bundle.id);
    }
    super.registerPlugin(bundle);
  }
}

/** Three of them fit side by side. */
const format = (value: number): string => brief(value, Math.abs(value) < 1 ? 3 : 4);

/** Numbers to type, drag or slide, bound like the other controls of a form. */
export class NumberPane {
  readonly element = element('div', { className: 'number-pane' });
  readonly #pane = new PaneWithSheet({ container: this.element });
  readonly #form: Form;
  /** Tweakpane writes back what it reads, after rounding it. That is no edit. */
  #isReading = false;

  constructor(form: Form) {
    this.#form = form;
  }

  /** With a `min` and a `max` it has a slider. `scale` is the change for a key press. */
  number(label: string, binding: Binding<number>, bounds: Bounds, scale = bounds.step ?? 1): this {
    const { min, max, step } = bounds;
    return this.#add(label, binding, { min, max, step, format, keyScale: scale, pointerScale: scale / 4 }, [
      '',
    ]);
  }

  vector(label: string, binding: Binding<Vec3>, scale: number): this {
    const axis = { format, keyScale: scale, pointerScale: scale / 4 };
    return this.#add<Record<'x' | 'y' | 'z', number>>(
      label,
      {
        get() {
          const [x, y, z] = binding.get();
          return { x, y, z };
        },
        set: ({ x, y, z }) => binding.set([x, y, z]),
      },
      { x: axis, y: axis, z: axis },
      ['x', 'y', 'z'],
    );
  }

  #add<Value>(label: string, binding: Binding<Value>, parameters: object, parts: readonly string[]): this {
    const target = { value: binding.get() };
    const control = this.#pane.addBinding(target, 'value', { label, ...parameters });
    control.on('change', () => {
      if (this.#isReading) return;
      binding.set(target.value);
      // Puts the old value back if the new one was refused.
      this.#form.refresh();
    });
    this.#form.watch(() => {
      target.value = binding.get();
      this.#isReading = true;
      control.refresh();
      this.#isReading = false;
    });
    // Tweakpane does not tie its labels to its fields. The keyboard reaches a slider's value through its field.
    control.element.querySelectorAll('input').forEach((input, index) => {
      input.ariaLabel = `${label} ${parts[index]}`.trim();
    });
    for (const slider of control.element.querySelectorAll('[tabindex]'))
      slider.setAttribute('tabindex', '-1');
    return this;
  }
}
