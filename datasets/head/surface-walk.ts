import { type Vec3, add, cross, dot, normalize, scale, subtract } from '../../src/volume/geometry.ts';
import type { Random } from './random.ts';
import type { Shape } from './shape.ts';

/** A place on a surface, and a unit direction along it. */
export interface Footing {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly heading: Vec3;
}

const STRIDE = 3.5;

/** Turns in radians to try, in order, when the way ahead is taken. */
const DETOURS = [0, 0.45, -0.45, 0.9, -0.9];

/** Lays winding paths on a surface, keeping them apart. Sulci and small vessels are both drawn this way. */
export class SurfaceWalk {
  private readonly surface: Shape;
  private readonly gap: number;
  private readonly random: Random;
  private readonly trodden: number[] = [];

  constructor(surface: Shape, gap: number, random: Random) {
    this.surface = surface;
    this.gap = gap;
    this.random = random;
  }

  /** Drops from `start` onto the surface. */
  land(start: Vec3, towards: Vec3): Footing {
    const { surface } = this;
    let point = start;
    let normal = towards;
    for (let distance = Infinity, tries = 0; Math.abs(distance) > 1 && tries < 6; tries++) {
      const [x, y, z] = point;
      distance = surface.distance(x, y, z);
      normal = normalize([
        surface.distance(x + 0.1, y, z) - distance,
        surface.distance(x, y + 0.1, z) - distance,
        surface.distance(x, y, z + 0.1) - distance,
      ]);
      point = subtract(point, scale(normal, distance));
    }
    return { point, normal, heading: normalize(subtract(towards, scale(normal, dot(towards, normal)))) };
  }

  /** A path past the waypoints, whatever is in its way. It sways by `winding` radians, `pace` radians of phase a step. */
  follow(waypoints: readonly Vec3[], winding: number, pace: number): Footing[] {
    const path = [this.land(waypoints[0], subtract(waypoints[1], waypoints[0]))];
    let phase = 2 * Math.PI * this.random();
    for (const waypoint of waypoints.slice(1)) {
      const goal = this.land(waypoint, path[0].heading).point;
      for (let steps = 0; steps < 40; steps++) {
        const { point } = path[path.length - 1];
        const rest = subtract(goal, point);
        if (dot(rest, rest) < STRIDE ** 2) break;
        phase += pace * (0.5 + this.random());
        path.push(this.stride(turned(this.land(point, rest), winding * Math.sin(phase))));
      }
    }
    for (const { point } of path) this.trodden.push(...point);
    return path;
  }

  /** Wanders for up to `steps`, until boxed in. The first `freeSteps` ignore other paths, to leave a parent. */
  wander(start: Footing, steps: number, winding: number, freeSteps = 0): Footing[] {
    const path = [start];
    const phase = 2 * Math.PI * this.random();
    while (path.length <= steps) {
      const here = path[path.length - 1];
      const sway = winding * (Math.sin(phase + 0.9 * path.length) + this.random() - 0.5);
      let next: Footing | undefined;
      for (const detour of DETOURS) {
        const tried = turned(here, sway + detour);
        const ahead = add(tried.point, scale(tried.heading, STRIDE));
        if (path.length > freeSteps && !this.isClear(ahead)) continue;
        next = this.stride(tried);
        break;
      }
      if (!next) break;
      path.push(next);
    }
    for (const { point } of path) this.trodden.push(...point);
    return path;
  }

  isClear([x, y, z]: Vec3): boolean {
    const { trodden } = this;
    const limit = this.gap ** 2;
    for (let n = trodden.length - 3; n >= 0; n -= 3) {
      if ((trodden[n] - x) ** 2 + (trodden[n + 1] - y) ** 2 + (trodden[n + 2] - z) ** 2 < limit) return false;
    }
    return true;
  }

  private stride({ point, heading }: Footing): Footing {
    return this.land(add(point, scale(heading, STRIDE)), heading);
  }
}

export function turned({ point, normal, heading }: Footing, radians: number): Footing {
  const sideways = scale(cross(normal, heading), Math.sin(radians));
  return { point, normal, heading: add(scale(heading, Math.cos(radians)), sideways) };
}
