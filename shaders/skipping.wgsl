// How far a ray may leap, from the skip map that shaders/blocks/ builds. It has a texel for each block of voxels.

/** What the texels hold: one of the following. */
override SKIP_MAP: u32;

const NO_MAP = 0u;
/** The clearance: the Chebyshev distance, in blocks, to the nearest block that can show anything. */
const CLEARANCES = 1u;
/** The clearance, the same to the nearest block with several labels, and the block's range of values. */
const OWNERS = 2u;
/** The largest value within 0, 1, 3 and 7 blocks, and the same of the negated values. */
const PEAKS = 3u;
const TROUGHS = 4u;

override SKIPPING = SKIP_MAP != NO_MAP;

/** In blocks: far enough to be in the next one, too little to pass anything by. */
const NUDGE = 1e-3;

/** A track's way through a grid of blocks, in blocks. It is mirrored so as to ascend on every axis. */
struct Course {
  origin: vec3f,
  stride: vec3f,
  perStep: vec3f,
  /** A mirrored block times `signs`, plus `offsets`, is the true one. */
  signs: vec3f,
  offsets: vec3f,
  /** The least advance, in steps. */
  nudge: f32,
}

fn course_through(origin: vec3f, stride: vec3f, end: f32) -> Course {
  let offsets = -vec3f(stride < vec3f(0.0));
  let signs = 1.0 + 2.0 * offsets;
  let perStep = 1.0 / (abs(stride) + 1e-20);
  return Course(origin * signs, abs(stride), perStep, signs, offsets, NUDGE * smallest(perStep) + 1e-6 * abs(end));
}

/** From texture coordinates. See blocks/grid.wgsl. */
fn in_blocks(point: vec3f, facts: Channel) -> vec3f {
  return (point + 0.5 * facts.perVoxel) * facts.blocksAcross;
}

fn block_after(course: Course, t: f32) -> vec3f {
  return floor(course.origin + t * course.stride) * course.signs + course.offsets;
}

/** Just past where the track leaves the block that it is in at `t`, and all others that are nearer than `clearance`. */
fn exit_of_clearance(course: Course, t: f32, clearance: f32) -> f32 {
  let place = course.origin + t * course.stride;
  return (t + course.nudge) + smallest(((floor(place) - place) + clearance) * course.perStep);
}

fn texel_of_block(block: vec3f, facts: Channel) -> vec4f {
  return map_texel(block + vec3f(0.0, 0.0, facts.mapSlice), facts.perMapTexel);
}

/** Blocks nearer than this to the block show nothing, or have only quiet values. */
fn clearance_of(block: vec3f, facts: Channel, quiet: vec2f) -> f32 {
  let texel = texel_of_block(block, facts);
  if (SKIP_MAP >= PEAKS) {
    return dot(vec4f(texel <= vec4f(select(-quiet.x, quiet.y, SKIP_MAP == PEAKS))), vec4f(1.0, 1.0, 2.0, 4.0));
  }
  return select(texel.x, 1.0, SKIP_MAP == OWNERS && ((texel.x == 0.0) & contains(quiet, texel.zw)));
}

/** Blocks nearer than this to the block have only one label. */
fn label_clearance_of(block: vec3f, facts: Channel) -> f32 {
  return texel_of_block(block, facts).y;
}
