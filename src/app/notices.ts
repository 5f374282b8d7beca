import { CircleAlert, Info, TriangleAlert, X } from 'lucide';
import { button, element, icon, iconButton } from './dom.ts';
import type { Notice } from './workbench.ts';

const SHAPES = { error: CircleAlert, warning: TriangleAlert, info: Info };
const MOST_SHOWN = 4;
const INFO_MILLISECONDS = 6000;

/** Messages over the picture. Only plain information goes away by itself. */
export class Notices {
  readonly element = element('div', { className: 'notices', ariaLive: 'polite' });
  readonly #shown = new Map<string, HTMLElement>();

  show({ kind, text, action }: Notice): void {
    const dismiss = (): void => {
      if (this.#shown.get(text) === notice) this.#dismiss(text);
    };
    const notice = element(
      'div',
      { className: `notice ${kind}`, role: kind === 'error' ? 'alert' : 'status' },
      icon(SHAPES[kind]),
      element('p', {}, text),
      action &&
        button(action.label, () => {
          dismiss();
          action.run();
        }),
      iconButton(X, 'Dismiss', dismiss),
    );
    this.#dismiss(text);
    if (this.#shown.size === MOST_SHOWN) this.#dismiss([...this.#shown.keys()][0]);
    this.#shown.set(text, this.element.appendChild(notice));
    if (kind === 'info' && !action) setTimeout(dismiss, INFO_MILLISECONDS);
  }

  clear(): void {
    this.#shown.clear();
    this.element.replaceChildren();
  }

  #dismiss(text: string): void {
    this.#shown.get(text)?.remove();
    this.#shown.delete(text);
  }
}
