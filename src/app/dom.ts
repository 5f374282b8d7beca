import { type IconNode, createElement } from 'lucide';

/** What is false or missing is left out, and strings stay text. */
export type Child = Node | string | false | undefined;

/** The element's own properties, such as `className`, `ariaLabel` and `onclick`. */
type Properties<Tag extends keyof HTMLElementTagNameMap> = Partial<Omit<HTMLElementTagNameMap[Tag], 'style'>>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Properties<Tag> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...present(children));
  return created;
}

export function present(children: readonly Child[]): (Node | string)[] {
  return children.filter((child) => child !== false && child !== undefined);
}

/** `shape` is an import from `lucide`. */
export function icon(shape: IconNode): SVGElement {
  return createElement(shape, { class: 'icon', 'aria-hidden': 'true' });
}

export function button(
  label: string,
  onclick: () => void,
  { shape, ...properties }: Properties<'button'> & { shape?: IconNode } = {},
): HTMLButtonElement {
  return element(
    'button',
    { type: 'button', onclick, ...properties },
    shape && icon(shape),
    element('span', {}, label),
  );
}

/** The label is its tooltip and its name for screen readers. */
export function iconButton(shape: IconNode, label: string, onclick: () => void): HTMLButtonElement {
  return element(
    'button',
    { type: 'button', className: 'icon-button', title: label, ariaLabel: label, onclick },
    icon(shape),
  );
}

/** Changes an icon button, unless it has this label already. */
export function relabel(target: HTMLButtonElement, shape: IconNode, label: string): void {
  if (target.title === label) return;
  target.ariaLabel = target.title = label;
  target.replaceChildren(icon(shape));
}

/** Leaves the same text alone: writing it again would have the page laid out again. */
export function setText(target: Node, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** A control with its label before it. */
export function field(label: string, ...controls: Child[]): HTMLLabelElement {
  return element('label', { className: 'field' }, element('span', {}, label), ...controls);
}
