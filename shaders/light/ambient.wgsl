// Traces cones through the pyramid to find how much of the sky each texel of its first level sees. The result is
// the first spherical harmonics of that: a surface with normal n gets `w + dot(xyz - 0.5, n)` of the ambient light.

@group(0) @binding(0) var<uniform> job: LightPass;
@group(0) @binding(1) var pyramid: texture_3d<f32>;
@group(0) @binding(2) var pyramidSampler: sampler;
@group(0) @binding(3) var ambient: texture_storage_3d<rgba8unorm, write>;

/** Cones come in opposite pairs, so that an open sky has no direction. They lie on a spiral. */
const PAIRS = 14u;
const GOLDEN_ANGLE = 2.39996323;
const TURN = mat2x2f(cos(GOLDEN_ANGLE), sin(GOLDEN_ANGLE), -sin(GOLDEN_ANGLE), cos(GOLDEN_ANGLE));

/** A cone goes on to the next level once it is this many texels long. */
const TEXELS_PER_LEVEL = 4.0;

/** A cone ends at this optical depth. */
const DARK = 4.0;

/** Where a level lies in the pyramid's texture, and how many texels of the first level one of its own spans. */
struct Level {
  column: f32,
  width: f32,
}

const FIRST_LEVEL = Level(f32(GAP), 1.0);

struct Shape {
  /** Of the first level. */
  size: vec3f,
  perTexel: vec3f,
}

fn level_after(level: Level, shape: Shape) -> Level {
  return Level(level.column + ceil(shape.size.x / level.width) + f32(GAP), 2.0 * level.width);
}

fn read_level(place: vec3f, level: Level, shape: Shape) -> vec4f {
  let texel = place * (1.0 / level.width) + vec3f(level.column, vec2f(f32(GAP)));
  return textureSampleLevel(pyramid, pyramidSampler, texel * shape.perTexel, 0.0);
}

fn transmittance(origin: vec3f, direction: vec3f, shape: Shape) -> f32 {
  let perStep = reciprocal(direction);
  let end = smallest(greater3(-origin * perStep, (shape.size - origin) * perStep));
  let weights = direction * direction * DEEPEST_TEXEL;
  var level = FIRST_LEVEL;
  var t = 1.0;
  var depth = 0.0;
  for (var steps = 0u; steps < ENDLESS; steps++) {
    let roots = read_level(origin + (t + 0.5 * level.width) * direction, level, shape).xyz;
    depth += dot(roots * roots, weights);
    t += level.width;
    let next = level_after(level, shape);
    let widens = t >= TEXELS_PER_LEVEL * level.width;
    level = Level(select(level.column, next.column, widens), select(level.width, next.width, widens));
    if ((t >= end) | (depth > DARK)) {
      break;
    }
  }
  return exp(-depth);
}

/** Light is read only within two texels of matter. */
fn is_near_matter(place: vec3f, shape: Shape) -> bool {
  let second = level_after(FIRST_LEVEL, shape);
  let middle = 2.0 * floor(0.5 * place);
  var sum = 0.0;
  for (var corner = 0u; corner < 8u; corner++) {
    sum += read_level(middle + 2.0 * vec3f(corner_of(corner)), second, shape).w;
  }
  return sum > 0.0;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let texel = texel_of(id.xy, job.firstSlice, job.size);
  if (any(texel >= job.size)) {
    return;
  }
  let shape = Shape(vec3f(job.size), 1.0 / vec3f(job.pyramidSize));
  let origin = vec3f(texel) + 0.5;
  let isWanted = is_near_matter(origin, shape);
  var around = vec2f(1.0, 0.0);
  var sum = vec4f(0.0);
  for (var index = 0u; index < select(0u, 2u * PAIRS, isWanted); index++) {
    let isOpposite = (index & 1u) == 1u;
    let z = (f32(index >> 1u) + 0.5) / f32(PAIRS);
    let direction = vec3f(sqrt(1.0 - z * z) * around, z) * select(1.0, -1.0, isOpposite);
    sum += vec4f(direction, 1.0) * transmittance(origin, direction, shape);
    around = select(around, TURN * around, isOpposite);
  }
  let mean = select(ALPHA, sum / f32(2u * PAIRS), isWanted);
  textureStore(ambient, texel, vec4f(2.0 * mean.xyz + 0.5, mean.w));
}
