import type { Point } from '../../scene/layout.ts';
import { pointOf } from '../../viewer/gestures.ts';
import type { Vec3 } from '../../volume/geometry.ts';
import { element } from '../dom.ts';
import { type Pane, isSlice } from './geometry/pane.ts';
import { type Reading, readingsAt, sourceInSlab } from './geometry/reading.ts';
import { voxelOf } from './geometry/stack.ts';
import { coordinateText } from './geometry/wording.ts';
import { latestOnly } from './latest.ts';
import type { ToolState } from './tool-state.ts';

/** Between picks in 3D, which take the GPU from the picture. */
const PAUSE_MILLISECONDS = 50;

/** A readout of what is seen under the pointer, and the function that reads any other point. */
export function createProbe(state: ToolState): { readout: HTMLElement; probeAt: (point?: Point) => void } {
  const { viewer } = state.workbench;
  const { canvas } = viewer;
  const finestAt = viewer.finestAt.bind(viewer);
  const readout = element('div', {
    className: 'readout probe',
    role: 'status',
    ariaLabel: 'Probe',
    hidden: true,
  });
  let probed: Point | undefined;
  let hovered: Point | undefined;

  function show(pane?: Pane, position?: Vec3): void {
    const { scene } = viewer;
    const readings = scene && position ? readingsAt(scene, viewer.library.scanOf, position, finestAt) : [];
    readout.hidden = readings.length === 0;
    if (!scene || !pane || !position) return;
    const where = coordinateText(position, [0, 1, 2], voxelOf(pane.view.scans), pane.isOriented);
    readout.replaceChildren(
      ...readings.map((reading) => rowOf(reading, scene.layers.length > 1)),
      element('p', { className: 'hint' }, where),
    );
  }

  const isWanted = (): boolean => probed !== undefined;
  const read = latestOnly<Point>(async (point) => {
    const pane = state.paneAt(point);
    if (!pane || !isWanted()) return;
    const seen = await state.seenAt(pane, point);
    const position = seen && isSlice(pane) ? sourceInSlab(pane, seen, finestAt) : seen;
    if (isWanted() && state.panes.includes(pane)) show(pane, position);
    if (!isSlice(pane)) await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
  });
  function probeAt(point?: Point): void {
    probed = point;
    if (point && state.paneAt(point)) read(point);
    else show();
  }

  canvas.addEventListener('pointermove', (event) => {
    hovered = event.buttons === 0 && event.pointerType !== 'touch' ? pointOf(event, canvas) : undefined;
    // A tool that has claimed a drag says itself what is to be read.
    if (hovered ?? !event.defaultPrevented) probeAt(hovered);
  });
  canvas.addEventListener('pointerleave', ({ pointerType }) => {
    hovered = undefined;
    if (pointerType !== 'touch') probeAt();
  });
  // What was read no longer holds. A slice is read again at once, and a 3D view when it has been drawn.
  const isOverSlice = (): boolean => hovered !== undefined && state.paneAt(hovered)?.plane !== undefined;
  viewer.on('change', () => probeAt(isOverSlice() ? hovered : undefined));
  viewer.on('resolution', () => probeAt(probed));
  viewer.on('frame', ({ stage }) => {
    if (stage === 'finished' && !probed && hovered) probeAt(hovered);
  });
  return { readout, probeAt };
}

function rowOf({ layer, voxel, value, isReduced, label }: Reading, namesLayer: boolean): HTMLElement {
  const swatch = element('span', { className: 'label-color' });
  if (label) swatch.style.background = `rgb(${label.color.map((share) => 255 * share).join(' ')})`;
  return element(
    'p',
    { className: 'row' },
    namesLayer && element('span', { className: 'hint' }, `Layer ${layer + 1}`),
    element('strong', {}, value),
    label && element('span', {}, swatch, label.name),
    element('span', { className: 'hint' }, `${isReduced ? 'reduced, around ' : ''}voxel ${voxel.join(', ')}`),
  );
}
