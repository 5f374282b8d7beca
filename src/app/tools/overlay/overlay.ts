import { type Rectangle, isEmpty } from '../../../scene/layout.ts';
import type { ToolState } from '../tool-state.ts';
import { attachControls } from './controls.ts';
import { drawCrosshair } from './crosshair.ts';
import { drawCuts } from './cuts.ts';
import { type LiveDrawing, paneWith } from './drawing.ts';
import { drawMarker } from './marker.ts';
import { drawMeasurements } from './measurements.ts';
import { Occlusion } from './occlusion.ts';
import { drawScaleBar } from './scale.ts';
import { type Shape, patch } from './shapes.ts';
import { drawSliceLabels } from './slice-labels.ts';
import './overlay.css';

/** From the bottom up. */
const PAINTERS = [drawCrosshair, drawScaleBar, drawSliceLabels, drawMeasurements, drawCuts, drawMarker];

/** Everything that is drawn over the views. It is redrawn once a frame at most, and only after a change. */
export function createOverlay(state: ToolState, stage: HTMLElement, toolbar: HTMLElement): SVGElement {
  const { viewer } = state.workbench;
  const root = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  root.classList.add('view-overlay');
  attachControls(root, viewer.canvas);
  const occlusion = new Occlusion(state, schedule);
  const coarsePointer = matchMedia('(pointer: coarse)');
  let isScheduled = false;

  function schedule(): void {
    if (!isScheduled) requestAnimationFrame(draw);
    isScheduled = true;
  }
  function placeOf(part: Element): Rectangle {
    const [{ x, y, width, height }, origin] = [part, viewer.canvas].map((each) =>
      each.getBoundingClientRect(),
    );
    return { x: x - origin.x, y: y - origin.y, width, height };
  }
  function draw(): void {
    isScheduled = false;
    const { scene } = viewer;
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const reach = (coarsePointer.matches ? 1.3 : 0.75) * rem;
    const bars = [...stage.querySelectorAll('.caption, .options-bar')].map(placeOf).sort((a, b) => a.y - b.y);
    const common = { state, panes: state.panes, occlusion, rem, reach, bars, toolbar: placeOf(toolbar) };
    patch(
      root,
      state.panes.map((pane) => scene && !isEmpty(pane.area) && drawPane({ ...common, scene, pane })),
    );
    occlusion.refresh();
  }
  // While the camera moves, the overlay keeps pace with the picture and not with the pointer.
  state.on('update', () => state.workbench.isCameraMoving || schedule());
  viewer.on('frame', () => state.workbench.isCameraMoving && draw());
  schedule();
  return root;
}

function drawPane(drawing: LiveDrawing): Shape {
  return paneWith(
    drawing.pane,
    PAINTERS.map((paint) => paint(drawing)),
  );
}
