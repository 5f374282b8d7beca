/** Stands in for infinity, which WGSL may assume away. */
const HUGE = 3e38;

/** Stored in place of NaN. */
const MISSING = -HUGE;

/** The bound of a loop that ends by `break`. Without one, the compiler adds a slow guard against hanging. */
const ENDLESS = 1u << 24u;

/** Reading one component of a variable keeps it out of registers on some compilers; a dot product does not. */
const ALPHA = vec4f(0.0, 0.0, 0.0, 1.0);

const NO_OBJECT = 0xffffffffu;

/** Of voxels, labels, tables and blocks. Only count.wgsl looks at it; every other pipeline drops the counting. */
var<private> reads: f32;

fn is_missing(value: f32) -> bool {
  return value < 0.99 * MISSING;
}

fn contains(outer: vec2f, inner: vec2f) -> bool {
  return (outer.x <= inner.x) & (inner.y <= outer.y);
}

fn overlap(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(max(a.x, b.x), min(a.y, b.y));
}

fn ordered(a: f32, b: f32) -> vec2f {
  return vec2f(min(a, b), max(a, b));
}

fn smallest(v: vec3f) -> f32 {
  return min(v.x, min(v.y, v.z));
}

fn largest(v: vec3f) -> f32 {
  return max(v.x, max(v.y, v.z));
}

/** One over each component, large but finite for zero. */
fn reciprocal(v: vec3f) -> vec3f {
  return 1.0 / select(v, vec3f(1e-20), abs(v) < vec3f(1e-20));
}

/** Zero for a zero vector. */
fn unit(v: vec3f) -> vec3f {
  let scaled = v / max(largest(abs(v)), 1e-30);
  return scaled / max(length(scaled), 1e-6);
}

/** Offsets 0 or 1 along each axis for `index` 0 to 7. */
fn corner_of(index: u32) -> vec3u {
  return vec3u(index, index >> 1u, index >> 2u) & vec3u(1u);
}

fn corner_weight(corner: vec3u, fraction: vec3f) -> f32 {
  let weights = select(1.0 - fraction, fraction, corner == vec3u(1u));
  return weights.x * weights.y * weights.z;
}

fn flat_index(position: vec3u, size: vec3u) -> u32 {
  return position.x + size.x * (position.y + size.y * position.z);
}

/** One texel, with edges clamped. With a nearest sampler: that is as exact as a load, and never slower. */
fn texel_at(texels: texture_3d<f32>, nearest: sampler, position: vec3f, size: vec3f) -> vec4f {
  reads += 1.0;
  return textureSampleLevel(texels, nearest, (position + 0.5) / size, 0.0);
}

/** Both are premultiplied. */
fn over(front: vec4f, back: vec4f) -> vec4f {
  return front + (1.0 - front.a) * back;
}
