import { button, element, setText } from './dom.ts';

/** A line of text, a bar and a button to cancel. It is hidden until it is first shown. */
export class Progress {
  readonly element: HTMLElement;
  readonly #text = element('p', { role: 'status' });
  readonly #bar = element('progress', { ariaLabel: 'Progress' });

  constructor(cancel: () => void) {
    this.element = element(
      'div',
      { className: 'progress', hidden: true },
      this.#text,
      this.#bar,
      button('Cancel', cancel),
    );
  }

  /** At 0 or 1 nothing is known of how long is left, so the bar shows only that work goes on. */
  show(stage: string, fraction = 0): void {
    this.element.hidden = false;
    setText(this.#text, `${stage}…`);
    if (fraction > 0 && fraction < 1) this.#bar.value = fraction;
    else this.#bar.removeAttribute('value');
  }

  hide(): void {
    this.element.hidden = true;
  }
}
