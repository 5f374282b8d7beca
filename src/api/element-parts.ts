import { describeResolution } from '../viewer/wording.ts';
import type { Resolution } from './types.ts';

const BRIEF_MILLISECONDS = 8000;

const STYLES = `
:host { display: block; position: relative; aspect-ratio: 4 / 3; background: #000; color: #eee; font: 14px/1.4 system-ui, sans-serif; }
:host([hidden]) { display: none; }
canvas { position: absolute; inset: 0; width: 100%; height: 100%; outline-offset: -2px; }
p, details { position: absolute; box-sizing: border-box; max-width: 100%; max-height: 100%; margin: 0; padding: 0.4em 0.7em; overflow: auto; overflow-wrap: anywhere; background: #000c; }
p:empty { padding: 0; }
p { top: 0; }
p[part='resolution'] { top: auto; right: 0; bottom: 0; white-space: pre-line; pointer-events: none; }
p[role='alert'] { color: #ffb4ab; }
details { bottom: 0; color: #ffd58a; white-space: pre-line; }
summary { cursor: pointer; }
`;

/** What is inside the element: the canvas, a line for progress or an error, and the volumes' resolution and warnings. */
export class ElementParts {
  readonly canvas = document.createElement('canvas');
  readonly #message = document.createElement('p');
  readonly #resolution = document.createElement('p');
  readonly #warnings = document.createElement('details');
  readonly #count = this.#warnings.appendChild(document.createElement('summary'));
  readonly #list = this.#warnings.appendChild(new Text());

  constructor(root: ShadowRoot) {
    // A Content-Security-Policy may forbid a <style> element, but not this.
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLES);
    root.adoptedStyleSheets = [sheet];
    Object.assign(this.canvas, {
      tabIndex: 0,
      role: 'application',
      ariaLabel: 'Volume. Arrow keys turn it, Shift and arrow keys move it, plus and minus zoom.',
    });
    this.#message.part.add('message');
    this.#resolution.part.add('resolution');
    this.#warnings.part.add('warnings');
    this.showWarnings([]);
    root.replaceChildren(this.canvas, this.#message, this.#resolution, this.#warnings);
  }

  showMessage(text: string, role: 'status' | 'alert' = 'status'): void {
    Object.assign(this.#message, { role, textContent: text });
  }

  showBriefly(text: string): void {
    this.showMessage(text);
    setTimeout(() => this.#message.textContent === text && this.showMessage(''), BRIEF_MILLISECONDS);
  }

  showResolutions(resolutions: readonly Resolution[]): void {
    this.#resolution.textContent = [...new Set(resolutions.map(describeResolution))].join('\n');
  }

  showWarnings(warnings: readonly string[]): void {
    this.#count.textContent = warnings.length === 1 ? '1 warning' : `${warnings.length} warnings`;
    this.#list.data = warnings.join('\n');
    this.#warnings.hidden = warnings.length === 0;
  }
}
