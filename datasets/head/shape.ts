/**
 * A solid, given by the signed distance to its surface in millimetres: negative inside.
 * The `blend` of each operation is the width over which it rounds the seam.
 */
export abstract class Shape {
  abstract distance(x: number, y: number, z: number): number;

  /** A shape that equals this one inside the ball, without the parts that are too far off to matter. */
  abstract near(ball: Ball): Shape;

  join(blend: number, ...others: Shape[]): Shape {
    return others.reduce((sum, other) => new SmoothMinimum(sum, other, blend, 1, 1), this);
  }

  carve(blend: number, ...others: Shape[]): Shape {
    return others.reduce((rest, other) => new SmoothMinimum(rest, other, blend, -1, 1), this);
  }

  within(blend: number, other: Shape): Shape {
    return new SmoothMinimum(this, other, blend, -1, -1);
  }

  grown(millimetres: number): Shape {
    return new Offset(this, 1, millimetres);
  }
}

/** `near` writes the shape's distance at the centre here, which spares a second evaluation. */
export interface Ball {
  x: number;
  y: number;
  z: number;
  radius: number;
  distance: number;
}

/** A balanced tree, so that thousands of parts stay shallow. */
export function union(shapes: readonly Shape[]): Shape {
  const half = shapes.length >> 1;
  return half === 0 ? shapes[0] : union(shapes.slice(0, half)).join(0, union(shapes.slice(half)));
}

export function smoothMinimum(a: number, b: number, blend: number): number {
  const overlap = blend - Math.abs(a - b);
  return (a < b ? a : b) - (overlap > 0 ? (overlap * overlap) / (4 * blend) : 0);
}

// Fields are only declared: a field that starts as undefined makes these hot classes slower.
class Offset extends Shape {
  declare private readonly shape: Shape;
  declare private readonly sign: number;
  declare private readonly growth: number;

  constructor(shape: Shape, sign: number, growth: number) {
    super();
    this.shape = shape;
    this.sign = sign;
    this.growth = growth;
  }

  distance(x: number, y: number, z: number): number {
    return this.sign * this.shape.distance(x, y, z) - this.growth;
  }

  near(ball: Ball): Shape {
    const shape = this.shape.near(ball);
    ball.distance = this.sign * ball.distance - this.growth;
    return shape === this.shape ? this : new Offset(shape, this.sign, this.growth);
  }
}

/** Union, difference or intersection, as the signs turn each operand inside out. */
class SmoothMinimum extends Shape {
  declare private readonly a: Shape;
  declare private readonly b: Shape;
  declare private readonly blend: number;
  declare private readonly signA: number;
  declare private readonly signB: number;

  constructor(a: Shape, b: Shape, blend: number, signA: number, signB: number) {
    super();
    this.a = a;
    this.b = b;
    this.blend = blend;
    this.signA = signA;
    this.signB = signB;
  }

  distance(x: number, y: number, z: number): number {
    const { a, b, blend, signA, signB } = this;
    return signA * smoothMinimum(signA * a.distance(x, y, z), signB * b.distance(x, y, z), blend);
  }

  near(ball: Ball): Shape {
    const { blend, signA, signB } = this;
    const a = this.a.near(ball);
    const toA = signA * ball.distance;
    const b = this.b.near(ball);
    const toB = signB * ball.distance;
    ball.distance = signA * smoothMinimum(toA, toB, blend);

    // Neither distance changes by more than the radius inside the ball, so a wider lead holds throughout.
    const safeLead = blend + 2 * ball.radius;
    if (toB - toA > safeLead) return a;
    if (toA - toB > safeLead) return signA === signB ? b : new Offset(b, -1, 0);
    return a === this.a && b === this.b ? this : new SmoothMinimum(a, b, blend, signA, signB);
  }
}
