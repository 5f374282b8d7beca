import { type Vec3, cross, dot, normalize, subtract } from '../../src/volume/geometry.ts';
import { type Ball, Shape, union } from './shape.ts';

/** A point on a centre line, and the radius there. */
export type Knot = readonly [x: number, y: number, z: number, radius: number];

class Primitive extends Shape {
  declare readonly distance: Shape['distance'];

  constructor(distance: Shape['distance']) {
    super();
    this.distance = distance;
  }

  near(ball: Ball): this {
    ball.distance = this.distance(ball.x, ball.y, ball.z);
    return this;
  }
}

// Math.hypot guards against overflow, and is many times slower for it.
const norm = (x: number, y: number, z: number): number => Math.sqrt(x * x + y * y + z * z);

export function sphere([cx, cy, cz]: Vec3, radius: number): Shape {
  return new Primitive((x, y, z) => norm(x - cx, y - cy, z - cz) - radius);
}

/** The distance is a first-order estimate, exact at the surface. */
export function ellipsoid([cx, cy, cz]: Vec3, [rx, ry, rz]: Vec3): Shape {
  const [sx, sy, sz] = [1 / rx, 1 / ry, 1 / rz];
  const shortest = Math.min(rx, ry, rz);
  return new Primitive((x, y, z) => {
    const u = (x - cx) * sx;
    const v = (y - cy) * sy;
    const w = (z - cz) * sz;
    const level = norm(u, v, w);
    // The estimate depends on direction at the centre, so it fades into a bound that does not.
    const reach = level / (norm(u * sx, v * sy, w * sz) + 1e-12);
    return (level - 1) * (level < 1 ? shortest + (reach - shortest) * level : reach);
  });
}

/** An ellipsoid with squarer shoulders, narrower towards +y. The distance is measured along the radius. */
export function egg([cx, cy, cz]: Vec3, [rx, ry, rz]: Vec3): Shape {
  const [taper, squareness] = [0.07, 0.2];
  return new Primitive((x, y, z) => {
    const v = (y - cy) / ry;
    const u = ((x - cx) / rx) * (1 + taper * v);
    const w = ((z - cz) / rz) * (1 + 0.5 * taper * v);
    const level = (1 - squareness) * norm(u, v, w) + squareness * Math.sqrt(norm(u * u, v * v, w * w));
    return ((level - 1) * norm(x - cx, y - cy, z - cz)) / level;
  });
}

/** A box with rounded edges, turned by `yaw` radians about z. */
export function box([cx, cy, cz]: Vec3, [hx, hy, hz]: Vec3, rounding: number, yaw = 0): Shape {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return new Primitive((x, y, z) => {
    const u = Math.abs((x - cx) * cos + (y - cy) * sin) - hx + rounding;
    const v = Math.abs((y - cy) * cos - (x - cx) * sin) - hy + rounding;
    const w = Math.abs(z - cz) - hz + rounding;
    const most = Math.max(u, v, w);
    return (most < 0 ? most : norm(u > 0 ? u : 0, v > 0 ? v : 0, w > 0 ? w : 0)) - rounding;
  });
}

/** All that lies behind the plane, as seen from where `outward` points. */
export function halfSpace(point: Vec3, outward: Vec3): Shape {
  const [nx, ny, nz] = normalize(outward);
  const offset = dot(point, [nx, ny, nz]);
  return new Primitive((x, y, z) => x * nx + y * ny + z * nz - offset);
}

/** The hull of two spheres. */
export function rod([ax, ay, az, from]: Knot, [bx, by, bz, to]: Knot): Shape {
  const length = norm(bx - ax, by - ay, bz - az);
  const [tx, ty, tz] = [(bx - ax) / length, (by - ay) / length, (bz - az) / length];
  const flare = (to - from) / length;
  const lean = flare / Math.sqrt(Math.max(1 - flare * flare, 1e-6));
  return new Primitive((x, y, z) => {
    const along = (x - ax) * tx + (y - ay) * ty + (z - az) * tz;
    const across = norm(x - ax - along * tx, y - ay - along * ty, z - az - along * tz);
    const touching = along + lean * across;
    const nearest = touching < 0 ? 0 : touching > length ? length : touching;
    return norm(across, along - nearest, 0) - from - flare * nearest;
  });
}

/** A triangle, thickened by `radius` all round. */
export function plate(a: Vec3, b: Vec3, c: Vec3, radius: number): Shape {
  const normal = normalize(cross(subtract(b, a), subtract(c, a)));
  const face = halfSpace(a, normal);
  const edges = [a, b, c].map((from, index, corners) => {
    const to = corners[(index + 1) % 3];
    return { side: halfSpace(from, cross(subtract(to, from), normal)), rim: rod([...from, 0], [...to, 0]) };
  });
  return new Primitive((x, y, z) => {
    let toRim = Infinity;
    for (const { side, rim } of edges) {
      if (side.distance(x, y, z) > 0) toRim = Math.min(toRim, rim.distance(x, y, z));
    }
    return (toRim < Infinity ? toRim : Math.abs(face.distance(x, y, z))) - radius;
  });
}

/** A smooth tube through the knots. */
export function tube(...knots: Knot[]): Shape {
  // The joints of a thick tube show sooner.
  const path = spline(knots, knots[0][3] > 4.5 ? 7 : 3);
  return union(path.slice(1).map((knot, index) => rod(path[index], knot)));
}

/** A curved wall, swept by a rod whose two ends pass through each pair of knots in turn. */
export function sheet(...ribs: (readonly [Knot, Knot])[]): Shape {
  const [first, second] = [0, 1].map((end) =>
    spline(
      ribs.map((rib) => rib[end]),
      22,
    ),
  );
  return union(first.map((knot, index) => rod(knot, second[index])));
}

/** Catmull-Rom, in `pieces` between each pair of knots. */
function spline(knots: readonly Knot[], pieces: number): Knot[] {
  const last = knots.length - 1;
  return Array.from({ length: last * pieces + 1 }, (_, step) => {
    const span = Math.floor(step / pieces);
    const t = step / pieces - span;
    const [a, b, c, d] = [-1, 0, 1, 2].map((shift) => knots[Math.min(Math.max(span + shift, 0), last)]);
    const at = (n: number): number =>
      b[n] +
      (t / 2) *
        (c[n] - a[n] + t * (2 * a[n] - 5 * b[n] + 4 * c[n] - d[n] + t * (3 * (b[n] - c[n]) + d[n] - a[n])));
    return [at(0), at(1), at(2), at(3)];
  });
}
