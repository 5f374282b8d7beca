import { type Shapes, patch } from './shapes.ts';
import './overlay.css';

type Context = OffscreenCanvasRenderingContext2D;

/**
 * Lends `task` a function that paints the shapes on a canvas, styled as the page would style them. An SVG picture
 * would be simpler, but the page's policy allows none from a Blob.
 */
export function withPainter(shapes: Shapes, task: (paint: (context: Context) => void) => void): void {
  const root = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  root.classList.add('view-overlay');
  root.style.display = 'none';
  patch(root, shapes);
  document.body.append(root);
  try {
    task((context) => paintChildren(context, root));
  } finally {
    root.remove();
  }
}

function paintChildren(context: Context, parent: Element): void {
  for (const element of parent.children) {
    const number = (name: string): number => Number(element.getAttribute(name));
    context.save();
    applyStyle(context, getComputedStyle(element));
    const path = new Path2D(element.getAttribute('d') ?? undefined);
    if (element.tagName === 'circle') path.arc(number('cx'), number('cy'), number('r'), 0, 2 * Math.PI);
    if (element.tagName === 'svg') {
      path.rect(number('x'), number('y'), number('width'), number('height'));
      context.clip(path);
    } else if (element.tagName === 'text') {
      paintText(context, element.textContent, number('x'), number('y'));
    } else {
      context.fill(path);
      context.stroke(path);
    }
    paintChildren(context, element);
    context.restore();
  }
}

function applyStyle(context: Context, style: CSSStyleDeclaration): void {
  const colorOf = (paint: string): string =>
    paint === 'none' ? 'transparent' : paint === 'currentcolor' ? style.color : paint;
  context.globalAlpha *= Number(style.opacity);
  context.fillStyle = colorOf(style.fill);
  context.strokeStyle = colorOf(style.stroke);
  context.lineWidth = parseFloat(style.strokeWidth);
  context.lineCap = style.strokeLinecap as CanvasLineCap;
  context.lineJoin = style.strokeLinejoin as CanvasLineJoin;
  context.setLineDash(style.strokeDasharray.match(/[\d.]+/g)?.map(Number) ?? []);
  context.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`;
  context.textAlign = style.textAnchor === 'middle' ? 'center' : (style.textAnchor as CanvasTextAlign);
}

/** Centred on `y`, with its edge behind it. */
function paintText(context: Context, text: string, x: number, y: number): void {
  const { fontBoundingBoxAscent, fontBoundingBoxDescent } = context.measureText(text);
  const baseline = y + (fontBoundingBoxAscent - fontBoundingBoxDescent) / 2;
  context.strokeText(text, x, baseline);
  context.fillText(text, x, baseline);
}
