import type { Point } from '../../../scene/layout.ts';

/** What can be done to a shape, by pointer or keyboard. */
export interface Control {
  /** Its name for screen readers, which no sibling shares. */
  readonly label: string;
  readonly at: Point;
  readonly activate?: () => void;
  /** Is told where `at` should go. A drag keeps the function that it began with. */
  readonly drag?: (to: Point) => void;
  /** For arrow keys, in place of a short drag. Up and right count as positive. */
  readonly step?: (count: number) => void;
  readonly remove?: () => void;
}

type Attributes = Readonly<Record<string, string | number>>;

/** A description of an SVG element. Whatever is false or missing among its children is left out. */
export interface Shape {
  readonly tag: keyof SVGElementTagNameMap;
  readonly attributes: Attributes;
  readonly content?: string | Shapes;
  readonly control?: Control;
}

export type Shapes = readonly (Shape | false | undefined)[];

const patched = new WeakMap<EventTarget, { key: string; shape: Shape }>();

export function group(className: string, content: Shapes): Shape {
  return { tag: 'g', attributes: { class: className }, content };
}

export function circle(className: string, { x, y }: Point, radius: number): Shape {
  return { tag: 'circle', attributes: { class: className, cx: x, cy: y, r: radius } };
}

export function text(className: string, { x, y }: Point, content: string): Shape {
  return { tag: 'text', attributes: { class: className, x, y }, content };
}

export function lines(className: string, polylines: readonly (readonly Point[])[]): Shape {
  const parts = polylines.filter((points) => points.length > 1).map((points) => `M${pointList(points)}`);
  return { tag: 'path', attributes: { class: className, d: parts.join('') } };
}

export function polygon(className: string, corners: readonly Point[]): Shape {
  return { tag: 'polygon', attributes: { class: className, points: pointList(corners) } };
}

export function control(
  className: string,
  actions: Control,
  content: Shapes,
  attributes?: Attributes,
): Shape {
  return {
    tag: 'g',
    attributes: {
      class: `control ${className}`,
      role: 'button',
      tabindex: 0,
      'aria-label': actions.label,
      ...attributes,
    },
    content: [{ tag: 'title', attributes: {}, content: actions.label }, ...content],
    control: actions,
  };
}

export function controlOf(element: EventTarget): Control | undefined {
  return patched.get(element)?.shape.control;
}

/** Makes the parent's children match. An element that stays is never moved, so it keeps the focus. */
export function patch(parent: Element, shapes: Shapes): void {
  const unused = new Map([...parent.children].map((child) => [patched.get(child)?.key, child]));
  const counts = new Map<string, number>();
  let previous: Element | undefined;
  for (const shape of shapes) {
    if (!shape) continue;
    const kind = shape.control?.label ?? `${shape.tag} ${String(shape.attributes.class)}`;
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    const key = `${kind} ${String(counts.get(kind))}`;
    const element = unused.get(key) ?? document.createElementNS('http://www.w3.org/2000/svg', shape.tag);
    if (!unused.delete(key))
      parent.insertBefore(element, previous ? previous.nextSibling : parent.firstChild);
    update(element, shape);
    patched.set(element, { key, shape });
    previous = element;
  }
  for (const element of unused.values()) element.remove();
}

function update(element: Element, { attributes, content = [] }: Shape): void {
  const before = patched.get(element)?.shape;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== before?.attributes[name]) element.setAttribute(name, String(value));
  }
  if (typeof content !== 'string') patch(element, content);
  else if (content !== before?.content) element.textContent = content;
}

function pointList(points: readonly Point[]): string {
  return points.map(({ x, y }) => `${x.toFixed(2)},${y.toFixed(2)}`).join(' ');
}
