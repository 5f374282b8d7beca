/** A quadrilateral, from its corners in order. */
export const quad = (corners, rest = {}) => ({
  positions: Float32Array.from(corners.flat()),
  triangles: Uint32Array.of(0, 1, 2, 0, 2, 3),
  ...rest,
});

/** A rectangle that faces the front. */
export const pane = (y, [left, right] = [-20, 20], [bottom, top] = [-20, 20], rest = {}) =>
  quad(
    [
      [left, y, bottom],
      [right, y, bottom],
      [right, y, top],
      [left, y, top],
    ],
    rest,
  );

/** Rings from pole to pole, with triangles of no area at the poles. */
export function ball(centre, radius, rings = 48) {
  const positions = [];
  const triangles = [];
  const around = 2 * rings;
  for (let ring = 0; ring <= rings; ring++) {
    for (let step = 0; step < around; step++) {
      const [down, along] = [(Math.PI * ring) / rings, (Math.PI * step) / rings];
      const unit = [Math.sin(down) * Math.cos(along), Math.sin(down) * Math.sin(along), Math.cos(down)];
      positions.push(...unit.map((part, axis) => centre[axis] + radius * part));
      const [here, next] = [step, (step + 1) % around].map((place) => ring * around + place);
      if (ring < rings) triangles.push(here, here + around, next, next, here + around, next + around);
    }
  }
  return { positions: Float32Array.from(positions), triangles: Uint32Array.from(triangles) };
}
