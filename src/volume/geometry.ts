import { mat4, vec3 } from 'gl-matrix';

export type Vec3 = readonly [number, number, number];

/** A 4 x 4 matrix in gl-matrix's column-major order. Plain numbers keep double precision. */
export type Affine = readonly number[];

export interface Bounds {
  readonly min: Vec3;
  readonly max: Vec3;
}

export function mapVec3(component: (axis: number) => number): Vec3 {
  return [component(0), component(1), component(2)];
}

export const add = (a: Vec3, b: Vec3): Vec3 => mapVec3((axis) => a[axis] + b[axis]);
export const subtract = (a: Vec3, b: Vec3): Vec3 => mapVec3((axis) => a[axis] - b[axis]);
export const scale = (a: Vec3, factor: number): Vec3 => mapVec3((axis) => a[axis] * factor);
export const dot = (a: Vec3, b: Vec3): number => vec3.dot(a, b);
export const length = (a: Vec3): number => vec3.length(a);
export const cross = (a: Vec3, b: Vec3): Vec3 => computed((out) => vec3.cross(out, a, b));
export const normalize = (a: Vec3): Vec3 => computed((out) => vec3.normalize(out, a));

export function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}

/** The affine that takes one step along each voxel axis to `i`, `j` and `k`, and voxel zero to `origin`. */
export function affineFromAxes(i: Vec3, j: Vec3, k: Vec3, origin: Vec3): Affine {
  return [...i, 0, ...j, 0, ...k, 0, ...origin, 1];
}

export function affineFromSpacing([x, y, z]: Vec3, origin: Vec3 = [0, 0, 0]): Affine {
  return affineFromAxes([x, 0, 0], [0, y, 0], [0, 0, z], origin);
}

/** Columns 0 to 2 are the axes; column 3 is the origin. */
export function column(affine: Affine, index: number): Vec3 {
  return mapVec3((row) => affine[index * 4 + row]);
}

export function rowsOf(affine: Affine): number[][] {
  return [0, 1, 2, 3].map((row) => affine.filter((_, index) => index % 4 === row));
}

export function spacingOf(worldFromVoxel: Affine): Vec3 {
  return mapVec3((axis) => length(column(worldFromVoxel, axis)));
}

export function determinant(affine: Affine): number {
  return mat4.determinant([...affine]);
}

export function multiply(second: Affine, first: Affine): Affine {
  const product = new Array<number>(16);
  mat4.multiply(product, [...second], [...first]);
  return product;
}

export function invert(affine: Affine): Affine {
  const inverse = new Array<number>(16);
  if (!mat4.invert(inverse, [...affine])) throw new RangeError('The matrix has no inverse.');
  return inverse;
}

export function transformPoint(affine: Affine, point: Vec3): Vec3 {
  return computed((out) => vec3.transformMat4(out, point, [...affine]));
}

/** Turns `vector` by the right-hand rule about `axis`. */
export function rotate(vector: Vec3, axis: Vec3, radians: number): Vec3 {
  const rotation = new Array<number>(16);
  mat4.fromRotation(rotation, radians, normalize(axis));
  return transformPoint(rotation, vector);
}

export function cornersOf({ min, max }: Bounds): Vec3[] {
  return Array.from({ length: 8 }, (_, bits) => mapVec3((axis) => ((bits >> axis) & 1 ? max : min)[axis]));
}

export function boundsOf(points: readonly Vec3[]): Bounds {
  return {
    min: mapVec3((axis) => points.reduce((least, point) => Math.min(least, point[axis]), Infinity)),
    max: mapVec3((axis) => points.reduce((most, point) => Math.max(most, point[axis]), -Infinity)),
  };
}

export function boxesMeet(a: Bounds, b: Bounds): boolean {
  return [0, 1, 2].every((axis) => a.min[axis] < b.max[axis] && b.min[axis] < a.max[axis]);
}

export function centreOf({ min, max }: Bounds): Vec3 {
  return scale(add(min, max), 0.5);
}

function computed(write: (out: [number, number, number]) => unknown): Vec3 {
  const out: [number, number, number] = [0, 0, 0];
  write(out);
  return out;
}
