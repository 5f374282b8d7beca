import { hexOf } from '../transfer/color-maps.ts';
import { type Vec3, mapVec3 } from '../volume/geometry.ts';
import { type Child, button, element, field, present } from './dom.ts';
import { brief } from './wording.ts';

/** Where a control reads its value and writes it. */
export interface Binding<Value> {
  get(): Value;
  set(value: Value): void;
}

export interface Bounds {
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
}

/** If the focused control is replaced by one of the same name, that one gets the focus. */
function keepingFocus(holder: HTMLElement, replace: () => void): void {
  const nameOf = (control: Element): string => control.tagName + (control.ariaLabel ?? control.textContent);
  const focused = holder.querySelector(':focus');
  replace();
  if (focused)
    [...holder.querySelectorAll<HTMLElement>('button, input, select')]
      .find((control) => nameOf(control) === nameOf(focused))
      ?.focus();
}

/** Makes controls that hold no state of their own: `refresh` reads every binding again. */
export class Form {
  readonly #watchers: (() => void)[] = [];

  refresh(): void {
    for (const watcher of this.#watchers) watcher();
  }

  /** Runs now and at every refresh. */
  watch(watcher: () => void): void {
    this.#watchers.push(watcher);
    watcher();
  }

  /** Content that is built anew whenever any of the keys changes. It is hidden while it is empty. */
  keyed(keysOf: () => readonly unknown[], build: (form: Form) => Child[]): HTMLElement {
    const holder = element('div', { className: 'stack' });
    let built: { keys: readonly unknown[]; form: Form } | undefined;
    this.watch(() => {
      const keys = keysOf();
      if (built?.keys.length === keys.length && built.keys.every((key, index) => key === keys[index]))
        return built.form.refresh();
      built = { keys, form: new Form() };
      const content = present(build(built.form));
      keepingFocus(holder, () => holder.replaceChildren(...content));
      holder.hidden = !holder.hasChildNodes();
    });
    return holder;
  }

  /** A button that shows as pressed. */
  pressed(target: HTMLButtonElement, isPressed: () => boolean): HTMLButtonElement {
    this.watch(() => (target.ariaPressed = String(isPressed())));
    return target;
  }

  /** One button for each value. */
  buttons<Value>(
    label: string,
    binding: Binding<Value>,
    options: readonly (readonly [Value, string])[],
  ): HTMLElement {
    const choices = options.map(([value, title]) =>
      this.pressed(
        button(title, () => this.#set(binding, value)),
        () => binding.get() === value,
      ),
    );
    return this.#group(label, element('div', { className: 'segments' }, ...choices));
  }

  select<Value>(
    label: string,
    binding: Binding<Value>,
    options: readonly (readonly [Value, string])[],
  ): HTMLElement {
    const select = element('select', { ariaLabel: label }, ...options.map(([, title]) => new Option(title)));
    select.onchange = () => this.#set(binding, options[select.selectedIndex][0]);
    this.watch(() => (select.selectedIndex = options.findIndex(([value]) => value === binding.get())));
    return field(label, select);
  }

  checkbox(label: string, binding: Binding<boolean>): HTMLElement {
    const input = element('input', { type: 'checkbox', onchange: () => this.#set(binding, input.checked) });
    this.watch(() => (input.checked = binding.get()));
    return element('label', { className: 'check' }, input, label);
  }

  text(label: string, binding: Binding<string>): HTMLElement {
    return field(label, this.#typed({ type: 'text' }, binding));
  }

  number(label: string, binding: Binding<number>, bounds: Bounds = {}): HTMLElement {
    return field(label, this.#number(label, binding, bounds));
  }

  /** A field for each number of a list. */
  numbers<List extends readonly number[]>(
    label: string,
    parts: readonly string[],
    binding: Binding<List>,
    bounds: Bounds = {},
  ): HTMLElement {
    const inputs = parts.map((part, index) =>
      this.#number(
        `${label} ${part}`,
        {
          get: () => binding.get()[index],
          set: (value) => binding.set(binding.get().with(index, value) as readonly number[] as List),
        },
        bounds,
      ),
    );
    return this.#group(label, ...inputs);
  }

  /** `typed` bounds the number beside the slider, if that may go past the slider's ends. */
  slider(
    label: string,
    binding: Binding<number>,
    range: Required<Bounds>,
    typed: Bounds = { ...range, step: undefined },
  ): HTMLElement {
    // A slider's steps count from its minimum, so that must be a round number too.
    const [min, max] = [Math.floor(range.min / range.step), Math.ceil(range.max / range.step)];
    const steps = (count: number): string => brief(count * range.step, 10);
    const slider = element('input', {
      type: 'range',
      ariaLabel: label,
      min: steps(min),
      max: steps(max),
      step: steps(1),
    });
    slider.oninput = () => this.#set(binding, slider.valueAsNumber);
    this.watch(() => {
      if (slider.valueAsNumber !== binding.get()) slider.valueAsNumber = binding.get();
    });
    const row = this.#group(label, slider, this.#number(label, binding, typed));
    row.classList.add('slider');
    return row;
  }

  /** Red, green and blue in 0..1. */
  color(label: string, binding: Binding<Vec3>): HTMLInputElement {
    const input = element('input', { type: 'color', ariaLabel: label, title: label });
    const channel = (index: number): number => parseInt(input.value.slice(1 + 2 * index, 3 + 2 * index), 16);
    input.oninput = () =>
      this.#set(
        binding,
        mapVec3((index) => Number((channel(index) / 255).toFixed(4))),
      );
    this.watch(() => {
      const hex = hexOf(binding.get());
      if (input.value !== hex) input.value = hex;
    });
    return input;
  }

  #number(
    label: string,
    binding: Binding<number>,
    { min = -Infinity, max = Infinity, step }: Bounds,
  ): HTMLElement {
    return this.#typed(
      { type: 'number', ariaLabel: label, step: String(step ?? 'any') },
      {
        get: () => brief(binding.get(), 4),
        set(text) {
          const value = step ? Math.round(parseFloat(text) / step) * step : parseFloat(text);
          if (Number.isFinite(value)) binding.set(Math.min(Math.max(value, min), max));
        },
      },
    );
  }

  /** What is being typed is left alone until the value itself changes. */
  #typed(
    properties: Partial<Pick<HTMLInputElement, 'type' | 'ariaLabel' | 'step'>>,
    binding: Binding<string>,
  ): HTMLElement {
    const input = element('input', properties);
    let shown: string | undefined;
    input.onchange = () => {
      shown = undefined;
      this.#set(binding, input.value);
    };
    this.watch(() => {
      if (shown !== binding.get()) input.value = shown = binding.get();
    });
    return input;
  }

  #group(label: string, ...controls: HTMLElement[]): HTMLElement {
    return element(
      'div',
      { className: 'field', role: 'group', ariaLabel: label },
      element('span', {}, label),
      ...controls,
    );
  }

  /** Refreshing puts the old value back if the new one was refused. */
  #set<Value>(binding: Binding<Value>, value: Value): void {
    binding.set(value);
    this.refresh();
  }
}
