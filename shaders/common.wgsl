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

fn are_missing(values: vec3f) -> vec3<bool> {
  return values < vec3f(0.99 * MISSING);
}

// min, max and clamp must handle NaN, which costs a software adapter five times what these do. On a
// GPU they are as good as the same.

fn lesser(a: f32, b: f32) -> f32 {
  return select(a, b, b < a);
}

fn greater(a: f32, b: f32) -> f32 {
  return select(a, b, b > a);
}

fn bounded(value: f32, low: f32, high: f32) -> f32 {
  return lesser(greater(value, low), high);
}

fn lesser3(a: vec3f, b: vec3f) -> vec3f {
  return select(a, b, b < a);
}

fn greater3(a: vec3f, b: vec3f) -> vec3f {
  return select(a, b, b > a);
}

fn smallest(v: vec3f) -> f32 {
  return lesser(v.x, lesser(v.y, v.z));
}

fn largest(v: vec3f) -> f32 {
  return greater(v.x, greater(v.y, v.z));
}

/** u32(whole) without its clamp, for a whole number below 2^23. */
fn as_index(whole: f32) -> u32 {
  return bitcast<u32>(whole + 0x1p23f) & 0x7fffffu;
}

fn contains(outer: vec2f, inner: vec2f) -> bool {
  return (outer.x <= inner.x) & (inner.y <= outer.y);
}

fn overlap(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(greater(a.x, b.x), lesser(a.y, b.y));
}

fn ordered(a: f32, b: f32) -> vec2f {
  return select(vec2f(a, b), vec2f(b, a), b < a);
}

/** One over each component, large but finite for zero. */
fn reciprocal(v: vec3f) -> vec3f {
  return 1.0 / select(v, vec3f(1e-20), abs(v) < vec3f(1e-20));
}

/** Zero for a zero vector. */
fn unit(v: vec3f) -> vec3f {
  let scaled = v / (largest(abs(v)) + 1e-30);
  return scaled / (length(scaled) + 1e-9);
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
fn texel_at(texels: texture_3d<f32>, nearest: sampler, voxel: vec3f, perVoxel: vec3f) -> vec4f {
  reads += 1.0;
  return textureSampleLevel(texels, nearest, (voxel + 0.5) * perVoxel, 0.0);
}

/** Both are premultiplied. */
fn over(front: vec4f, back: vec4f) -> vec4f {
  return front + (1.0 - front.a) * back;
}
