import { axesOf } from '../../../scene/camera.ts';
import { centreOf, scale } from '../../../volume/geometry.ts';
import { scrollSlice } from '../geometry/crosshair.ts';
import { lettersOf, nearestSide } from '../geometry/directions.ts';
import { type SlicePane, isSlice, middleOf } from '../geometry/pane.ts';
import { conventionOf, withConvention } from '../geometry/slices.ts';
import { dropOnto, placeIn, stackOf } from '../geometry/stack.ts';
import { SLAB_NAMES, coordinateText, lengthText } from '../geometry/wording.ts';
import { type Drawing, type LiveDrawing, isLive, leftEdgeAt } from './drawing.ts';
import { type Shape, circle, control, group, lines, text } from './shapes.ts';

/** Of the scroll bar from the top and bottom, in rem: clear of the corners' text. */
const TRACK_MARGIN = 2.75;
/** In rem. In a narrower view, the note in the corner would cover the top letter. */
const WIDTH_FOR_NOTE = 11.5;

/** Which way is which, where the slice is, and a bar that scrolls it. */
export function drawSliceLabels(drawing: LiveDrawing): Shape | undefined {
  const { pane } = drawing;
  if (!isSlice(pane)) return undefined;
  return group(`slice axis-${nearestSide(pane.plane.normal).axis}`, [
    { tag: 'rect', attributes: { class: 'border', ...pane.area } },
    drawSliceLetters(drawing),
    drawSlicePosition(drawing),
    scrollBar(drawing, pane),
  ]);
}

export function drawSliceLetters(drawing: Drawing): Shape | undefined {
  return isSlice(drawing.pane)
    ? group('letters', [edgeLetters(drawing), conventionNote(drawing)])
    : undefined;
}

function edgeLetters(drawing: Drawing): Shape {
  const { pane, rem } = drawing;
  const { area, camera, isOriented } = pane;
  const { right, up } = axesOf(camera);
  const { x, y } = middleOf(area);
  return group('edges', [
    text(
      'left start',
      { x: leftEdgeAt(drawing, y, rem) + 0.5 * rem, y },
      lettersOf(scale(right, -1), isOriented),
    ),
    text(
      'right end',
      { x: area.x + area.width - (isLive(drawing) ? 1.4 : 0.5) * rem, y },
      lettersOf(right, isOriented),
    ),
    text('top', { x, y: area.y + 0.8 * rem }, lettersOf(up, isOriented)),
    text('bottom', { x, y: area.y + area.height - 0.8 * rem }, lettersOf(scale(up, -1), isOriented)),
  ]);
}

function whereabouts({ view, plane, isOriented }: SlicePane): {
  position: string;
  place: number;
  count: number;
} {
  const stack = stackOf(view.scans, plane.normal);
  const place = placeIn(stack, plane.origin);
  // An oblique slice has many heights: this is the one at the middle of the scan, whatever the crosshair does.
  const middle = centreOf(view.bounds);
  const position = coordinateText(
    dropOnto(plane, middle),
    [nearestSide(plane.normal).axis],
    stack.step,
    isOriented,
  );
  return { position, place, count: stack.count };
}

export function drawSlicePosition(drawing: Drawing): Shape | undefined {
  const { pane, rem } = drawing;
  if (!isSlice(pane)) return undefined;
  const { area, view } = pane;
  const { position, place, count } = whereabouts(pane);
  const { thickness, mode } = view.slice;
  const rows = [
    position,
    `${place + 1} / ${count}`,
    ...(thickness > 0 ? [`${SLAB_NAMES[mode]} ${lengthText(thickness)}`] : []),
  ];
  const foot = area.y + area.height;
  const left = leftEdgeAt(drawing, foot - 2 * rem, 2 * rem) + 0.5 * rem;
  return group(
    'position',
    rows.map((row, index) => text('start', { x: left, y: foot - (0.8 + index) * rem }, row)),
  );
}

function scrollBar({ state, rem, reach }: LiveDrawing, pane: SlicePane): Shape | false {
  const { area } = pane;
  const { position, place, count } = whereabouts(pane);
  const last = count - 1;
  const x = area.x + area.width - 0.65 * rem;
  const bottom = area.y + area.height - TRACK_MARGIN * rem;
  const travel = area.height - 2 * TRACK_MARGIN * rem;
  const at = { x, y: bottom - (travel * place) / last };
  const scroll = (choose: (from: number) => number): void =>
    state.edit((scene, panes) => scrollSlice(scene, panes, pane.index, choose));
  return (
    last > 0 &&
    travel > 0 &&
    group('scroll-bar', [
      lines('track', [
        [
          { x, y: bottom },
          { x, y: bottom - travel },
        ],
      ]),
      control(
        'handle',
        {
          label: `Slice of view ${pane.index + 1}`,
          at,
          drag: ({ y }) => scroll(() => Math.round(((bottom - y) / travel) * last)),
          step: (steps) => scroll((from) => from + steps),
        },
        [
          circle('target', at, reach),
          lines('thumb', [
            [
              { x, y: at.y - 0.35 * rem },
              { x, y: at.y + 0.35 * rem },
            ],
          ]),
        ],
        {
          role: 'slider',
          'aria-orientation': 'vertical',
          'aria-valuemin': 1,
          'aria-valuemax': count,
          'aria-valuenow': place + 1,
          'aria-valuetext': `${place + 1} of ${count}, ${position}`,
        },
      ),
    ])
  );
}

function conventionNote(drawing: Drawing): Shape | undefined {
  const { pane, rem } = drawing;
  if (!isLive(drawing) && pane.area.width < WIDTH_FOR_NOTE * rem) return undefined;
  const at = { x: pane.area.x + pane.area.width - 0.5 * rem, y: pane.area.y + 0.8 * rem };
  if (!pane.isOriented) return text('note end', at, 'No orientation');
  const convention = conventionOf(pane);
  if (!convention) return undefined;
  const [name, other] =
    convention === 'radiological'
      ? (['Radiological', 'neurological'] as const)
      : (['Neurological', 'radiological'] as const);
  if (!isLive(drawing)) return text('note end', at, name);
  const activate = (): void => drawing.state.edit((scene, panes) => withConvention(scene, panes, other));
  return control('convention', { label: 'Swap left and right', at, activate }, [text('note end', at, name)], {
    'aria-label': `${name}: swap left and right`,
  });
}
