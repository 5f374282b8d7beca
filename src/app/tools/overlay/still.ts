import { isEmpty } from '../../../scene/layout.ts';
import type { Scene } from '../../../scene/schema.ts';
import type { Vec3 } from '../../../volume/geometry.ts';
import type { Pane } from '../geometry/pane.ts';
import { drawCrosshair } from './crosshair.ts';
import { type Drawing, paneWith } from './drawing.ts';
import { drawMarker } from './marker.ts';
import { drawMeasurements } from './measurements.ts';
import { drawScaleBar } from './scale.ts';
import type { Shape } from './shapes.ts';
import { drawSliceLetters, drawSlicePosition } from './slice-labels.ts';

/** From the bottom up. */
const PAINTERS = {
  crosshair: drawCrosshair,
  scale: drawScaleBar,
  letters: drawSliceLetters,
  position: drawSlicePosition,
  measurements: drawMeasurements,
  marker: drawMarker,
};

export type Mark = keyof typeof PAINTERS;

interface Still extends Pick<Drawing, 'panes' | 'rem'> {
  readonly scene: Scene;
  readonly marks: readonly Mark[];
  /** Which positions lie behind what a view shows. Without it, none does. */
  readonly findHidden?: (pane: Pane, positions: readonly Vec3[]) => Promise<boolean[]>;
}

/** The chosen parts of the overlay without its controls, a shape for each view. */
export async function drawStill({ marks, findHidden, ...common }: Still): Promise<Shape[]> {
  const painters = Object.entries(PAINTERS).filter(([mark]) => marks.includes(mark as Mark));
  const shapes: Shape[] = [];
  for (const pane of common.panes.filter(({ area }) => !isEmpty(area))) {
    const draw = (hiddenAmong: Drawing['occlusion']['hiddenAmong']): Shape =>
      paneWith(
        pane,
        painters.map(([, paint]) => paint({ ...common, pane, occlusion: { hiddenAmong } })),
      );
    // A first drawing only collects the positions that the second needs to know about.
    const asked: Vec3[] = [];
    draw((_pane, _name, positions) => {
      asked.push(...positions);
      return [];
    });
    const hidden = findHidden && asked.length > 0 ? await findHidden(pane, asked) : asked.map(() => false);
    shapes.push(draw((_pane, _name, positions) => hidden.splice(0, positions.length)));
  }
  return shapes;
}
