import type { Light } from '../../../scene/light.ts';
import type { Viewer } from '../../../viewer/viewer.ts';
import { type Vec3, normalize } from '../../../volume/geometry.ts';
import { element, setText } from '../../dom.ts';
import type { Binding, Form } from '../../form.ts';
import { followPointer, sharesIn } from '../../drag.ts';
import { type Place, SIDE_ON, describeDirection, directionAt, placeOf } from './places.ts';

const PREVIEW_SIDE = 96;

/** In radii of the pad: about five degrees, or twenty with Shift. */
const KEY_STEP = 0.03;
const ARROWS: Partial<Record<string, Place>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** A ball in the light, with the lamp to drag over it and round behind it. `direction` is in the camera's axes. */
export function lightBall(
  viewer: Viewer,
  form: Form,
  direction: Binding<Vec3>,
  light: () => Light,
): HTMLElement {
  const preview = element('canvas', { width: PREVIEW_SIDE, height: PREVIEW_SIDE, ariaHidden: 'true' });
  const lamp = element('button', { type: 'button', className: 'lamp', ariaLabel: 'Key light' });
  const pad = element(
    'div',
    { className: 'light-pad', title: 'Drag the key light. Past the ball it goes behind.' },
    preview,
    lamp,
  );
  const wording = element('p', { className: 'hint', ariaLive: 'polite' });
  pad.style.setProperty('--ball', String(SIDE_ON));

  function moveTo(event: PointerEvent): void {
    const { x, y } = sharesIn(pad, event);
    direction.set(directionAt([2 * x - 1, 2 * y - 1]));
  }
  pad.onpointerdown = (event) => {
    if (event.button !== 0) return;
    event.preventDefault();
    lamp.focus({ preventScroll: true });
    moveTo(event);
    followPointer(viewer, pad, event, moveTo);
  };
  lamp.onkeydown = (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    const [x, y] = placeOf(direction.get());
    const step = KEY_STEP * (event.shiftKey ? 4 : 1);
    direction.set(directionAt([x + step * arrow[0], y + step * arrow[1]]));
  };

  let shown = '';
  form.watch(() => {
    const towards = normalize(direction.get());
    const state = JSON.stringify([towards.map((part) => part.toFixed(3)), light()]);
    if (state === shown) return;
    shown = state;
    const [x, y] = placeOf(towards);
    lamp.style.left = `${50 + 50 * x}%`;
    lamp.style.top = `${50 - 50 * y}%`;
    lamp.classList.toggle('behind', towards[2] < 0);
    setText(wording, (lamp.ariaDescription = describeDirection(towards)));
    preview.getContext('2d')?.putImageData(litBall(towards, light()), 0, 0);
  });
  return element('div', { className: 'light-ball' }, pad, wording);
}

function litBall(towards: Vec3, { color, intensity, ambientColor, ambientIntensity }: Light): ImageData {
  const image = new ImageData(PREVIEW_SIDE, PREVIEW_SIDE);
  const across = (index: number): number => (2 * index + 1) / PREVIEW_SIDE - 1;
  for (let pixel = 0; pixel < PREVIEW_SIDE ** 2; pixel++) {
    const x = across(pixel % PREVIEW_SIDE);
    const y = -across(Math.floor(pixel / PREVIEW_SIDE));
    const out = x * x + y * y;
    const facing = x * towards[0] + y * towards[1] + Math.sqrt(Math.max(1 - out, 0)) * towards[2];
    const direct = (intensity * Math.max(facing, 0)) / Math.sqrt(Math.max(out, 1));
    for (let part = 0; part < 3; part++)
      image.data[4 * pixel + part] = 190 * (direct * color[part] + ambientIntensity * ambientColor[part]);
    image.data[4 * pixel + 3] = 255;
  }
  return image;
}
