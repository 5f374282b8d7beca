import { type Child, element } from '../../dom.ts';

export function bar(label: string, ...controls: Child[]): HTMLElement {
  return element('div', { className: 'floating options-bar', role: 'group', ariaLabel: label }, ...controls);
}
