import type { Scene } from '../../../scene/schema.ts';
import { type Vec3, cross, dot, length, subtract } from '../../../volume/geometry.ts';
import { type SlicePane, heightAbove } from './pane.ts';
import { stackOf } from './stack.ts';
import { lengthText } from './wording.ts';

/** The length between two points, or the angle at the middle one of three. */
export function measurementText(points: readonly Vec3[]): string {
  return points.length === 2
    ? lengthText(length(subtract(points[0], points[1])))
    : `${((angleAt(points) * 180) / Math.PI).toFixed(1)}°`;
}

/** In radians. */
export function angleAt([first, corner, last]: readonly Vec3[]): number {
  const [arm, other] = [subtract(first, corner), subtract(last, corner)];
  return Math.atan2(length(cross(arm, other)), dot(arm, other));
}

export function addMeasurement(scene: Scene, points: readonly Vec3[]): Scene {
  return { ...scene, measurements: [...(scene.measurements ?? []), { points }] };
}

export function movePoint(scene: Scene, index: number, point: number, position: Vec3): Scene {
  const measurements = scene.measurements?.map((measurement, other) =>
    other === index ? { points: measurement.points.with(point, position) } : measurement,
  );
  return { ...scene, measurements };
}

export function removeMeasurement(scene: Scene, index: number): Scene {
  const measurements = scene.measurements?.toSpliced(index, 1);
  return { ...scene, measurements: measurements?.length ? measurements : undefined };
}

/** Tells whether a position is in the slab, or else nearer to this slice than to the next. */
export function sliceMembership({ view, plane }: SlicePane): (position: Vec3) => boolean {
  const reach = 0.5001 * Math.max(view.slice.thickness, stackOf(view.scans, plane.normal).step);
  return (position) => Math.abs(heightAbove(plane, position)) <= reach;
}
