import type { Vec3 } from '../../src/volume/geometry.ts';
import type { Ball, Shape } from './shape.ts';
import { AIR, type Tissue } from './tissues.ts';

/**
 * The anatomy is in RAS millimetres from the point midway between the ear canals. The plane z = 0 runs through
 * them and the lower rims of the orbits.
 */
export const SPACING = 1.25;
export const DIMENSIONS: Vec3 = [152, 188, 208];
export const ORIGIN: Vec3 = [-((DIMENSIONS[0] - 1) * SPACING) / 2, -104, -122];

const [NX, NY, NZ] = DIMENSIONS;
const [X0, Y0, Z0] = ORIGIN;

const SMALLEST_BLOCK = 4;
const STEPS_PER_MM = 64;
/** Stands for any distance below all layers. */
const DEEP = -100;

/** Shapes are modelled at x >= 0, the patient's right, and painted there, mirrored, or both. */
export type Side = 'right' | 'left' | 'both';

/** A tissue, and the depth below the surface at which it begins. */
type Layer = readonly [depth: number, tissue: Tissue];

interface PaintOptions {
  readonly side?: Side;
  readonly layers?: readonly Layer[];
  /** Half the width of the edge. Broad, gentle surfaces need more, or shading shows the voxels as terraces. */
  readonly blur?: number;
  /** How far outside the surface the label reaches. */
  readonly labelMargin?: number;
  /** Cuts detail into the shape: takes its distance at a voxel and returns one that is no smaller. */
  readonly relief?: { readonly depth: number; cut(distance: number, index: number): number };
}

export class Canvas {
  readonly hu = new Int16Array(NX * NY * NZ).fill(AIR.hu);
  readonly labels = new Uint8Array(NX * NY * NZ);

  /** Lays the shape over what is there, mixing the two along its edge as a scanner's partial volumes do. */
  paint(shape: Shape, surface: Tissue, options: PaintOptions = {}): void {
    const { side = 'both', layers = [], blur = 1.5, labelMargin = 0, relief } = options;
    const { hu, labels } = this;
    const { cover, values, owners, depth } = profile([[0, surface], ...layers], blur);
    const deepest = cover.length - 1;

    const put = (index: number, distance: number): void => {
      const below = blur - (relief ? relief.cut(distance, index) : distance);
      if (below <= 0) return;
      const step = Math.min(Math.floor(below * STEPS_PER_MM), deepest);
      hu[index] = Math.floor(hu[index] * (1 - cover[step]) + values[step] + 0.5);
      if (below > blur - labelMargin) labels[index] = owners[step];
    };

    forEachBlock(shape, blur, depth + (relief?.depth ?? 0), (part, i0, j0, k0, size) => {
      for (let k = k0; k < Math.min(k0 + size, NZ); k++) {
        for (let j = j0; j < Math.min(j0 + size, NY); j++) {
          const row = NX * (j + NY * k);
          for (let i = i0; i < Math.min(i0 + size, NX); i++) {
            const distance = part
              ? part.distance(X0 + i * SPACING, Y0 + j * SPACING, Z0 + k * SPACING)
              : DEEP;
            if (distance >= blur) {
              // The surface is too far off to reach the next voxels either.
              i += Math.floor((distance - blur) / SPACING);
              continue;
            }
            if (side !== 'left') put(row + i, distance);
            if (side !== 'right') put(row + NX - 1 - i, distance);
          }
        }
      }
    });
  }
}

interface Profile {
  /** Below this depth nothing changes. */
  readonly depth: number;
  readonly cover: Float32Array;
  /** Premultiplied by `cover`. */
  readonly values: Float32Array;
  readonly owners: Uint8Array;
}

/** Tabulates blurred layers by depth, starting at the outside of the edge. */
function profile(layers: readonly Layer[], blur: number): Profile {
  const depth = layers[layers.length - 1][0] + blur;
  const length = Math.ceil((depth + blur) * STEPS_PER_MM) + 1;
  const [cover, values, owners] = [
    new Float32Array(length),
    new Float32Array(length),
    new Uint8Array(length),
  ];
  for (let step = 0; step < length; step++) {
    const here = (step + 0.5) / STEPS_PER_MM - blur;
    let above = 0;
    for (const [start, { hu, label }] of layers) {
      values[step] += (hu - above) * edge((here - start) / blur);
      above = hu;
      if (start === 0 || here >= start) owners[step] = label;
    }
    cover[step] = edge(here / blur);
  }
  return { depth, cover, values, owners };
}

/** Rises smoothly from 0 at -1 to 1 at 1. */
function edge(depth: number): number {
  const t = Math.min(Math.max((depth + 1) / 2, 0), 1);
  return t * t * (3 - 2 * t);
}

/**
 * Walks an octree over the right half of the grid. Blocks outside the shape are left out. The others come with
 * the few parts of the shape that reach them, or with none when they lie wholly below `depth`.
 */
function forEachBlock(
  whole: Shape,
  blur: number,
  depth: number,
  visit: (part: Shape | undefined, i: number, j: number, k: number, size: number) => void,
): void {
  const ball: Ball = { x: 0, y: 0, z: 0, radius: 0, distance: 0 };
  const descend = (shape: Shape, i: number, j: number, k: number, size: number): void => {
    if (i >= NX || j >= NY || k >= NZ) return;
    const middle = (size - 1) / 2;
    ball.x = X0 + (i + middle) * SPACING;
    ball.y = Y0 + (j + middle) * SPACING;
    ball.z = Z0 + (k + middle) * SPACING;
    ball.radius = Math.sqrt(3) * middle * SPACING;
    const part = shape.near(ball);
    if (ball.distance - ball.radius > blur) return;
    if (ball.distance + ball.radius < -depth) visit(undefined, i, j, k, size);
    else if (size === SMALLEST_BLOCK) visit(part, i, j, k, size);
    else {
      const half = size / 2;
      for (let n = 0; n < 8; n++) {
        descend(part, i + (n & 1) * half, j + ((n >> 1) & 1) * half, k + (n >> 2) * half, half);
      }
    }
  };
  descend(whole, NX / 2, 0, 0, 256);
}
