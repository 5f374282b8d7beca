import type { Point } from '../../scene/layout.ts';
import { MOST_MEASUREMENTS } from '../../scene/schema.ts';
import { type Vec3, length, subtract } from '../../volume/geometry.ts';
import type { Tool } from '../workbench.ts';
import { addMeasurement } from './geometry/measurements.ts';
import { type Pane, pixelSizeAt } from './geometry/pane.ts';
import type { ToolState } from './tool-state.ts';

const POINT_COUNTS: Partial<Record<Tool, number>> = { distance: 2, angle: 3 };

/** A point this near the one before is a double click. */
const LEAST_PIXELS = 2;

export function isMeasuring(tool: Tool): boolean {
  return tool in POINT_COUNTS;
}

/** Returns the function that adds what is seen at a point to the measurement under way. */
export function startMeasuring(state: ToolState): (pane: Pane, point: Point) => void {
  const { workbench } = state;
  const { viewer } = workbench;

  let madeWith = { tool: workbench.tool, volume: viewer.views.at(0)?.scans[0].volume };
  workbench.on('update', () => {
    const now = { tool: workbench.tool, volume: viewer.views.at(0)?.scans[0].volume };
    if (now.tool !== madeWith.tool || now.volume !== madeWith.volume) state.set({ draft: [] });
    madeWith = now;
  });

  function refuse(text: string): void {
    workbench.notify({ kind: 'info', text });
  }
  function place(pane: Pane, position?: Vec3): void {
    if (!isMeasuring(workbench.tool)) return;
    if (!position) return refuse('Nothing is seen there. Put the point on the scan.');
    if (viewer.scene?.measurements?.length === MOST_MEASUREMENTS)
      return refuse(`A scene holds ${MOST_MEASUREMENTS} measurements. Delete one first.`);
    const last = state.transient.draft.at(-1);
    if (last && length(subtract(position, last)) < LEAST_PIXELS * pixelSizeAt(pane, position)) return;
    const points = [...state.transient.draft, position];
    const isComplete = points.length === POINT_COUNTS[workbench.tool];
    state.set({ draft: isComplete ? [] : points, aim: undefined });
    if (isComplete) state.edit((scene) => addMeasurement(scene, points));
  }

  // Picking takes a moment, and the points must keep the order of the clicks.
  let queue = Promise.resolve();
  return (pane, point) => {
    queue = queue.then(async () => place(pane, await state.seenAt(pane, point)));
  };
}
