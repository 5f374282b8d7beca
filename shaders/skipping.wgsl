// How far a ray may leap, from the skip map that shaders/blocks/ builds. It has a texel for each block of voxels.

/** What the texels hold: one of the following. */
override SKIP_MAP: u32;

const NO_MAP = 0u;
// 1 is the clearance alone: the Chebyshev distance, in blocks, to the nearest block that can show anything.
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
  /** The least advance, in steps. */
  nudge: f32,
  /** From a mirrored block to its address. */
  scale: vec3f,
  offset: vec3f,
}

/** Block b has the address `first + b * pitch`. */
fn course_through(origin: vec3f, stride: vec3f, end: f32, first: vec3f, pitch: vec3f) -> Course {
  let ascends = step(vec3f(0.0), stride);
  let signs = 2.0 * ascends - 1.0;
  let perStep = 1.0 / (abs(stride) + 1e-20);
  let nudge = NUDGE * smallest(perStep) + 1e-6 * abs(end);
  return Course(origin * signs, abs(stride), perStep, nudge, signs * pitch, first + (ascends - 1.0) * pitch);
}

/** From texture coordinates. See blocks/grid.wgsl. */
fn in_blocks(point: vec3f, facts: Channel) -> vec3f {
  return (point + 0.5 * facts.perVoxel) * facts.blocksAcross;
}

/** Its addresses are texture coordinates in the skip map. */
fn course_through_map(track: Track, end: f32) -> Course {
  let facts = track.facts;
  return course_through(in_blocks(track.origin, facts), track.stride * facts.blocksAcross, end, facts.firstMapTexel, facts.perMapTexel);
}

/** Of the block that the track is in at `t`. */
fn address_at(course: Course, t: f32) -> vec3f {
  return floor(course.origin + t * course.stride) * course.scale + course.offset;
}

/** How many steps after `t` the track leaves its block, and all others that are nearer than `clearance`. */
fn reach_of_clearance(course: Course, t: f32, clearance: f32) -> f32 {
  let place = course.origin + t * course.stride;
  return smallest(((floor(place) - place) + clearance) * course.perStep);
}

/** Just past that. */
fn exit_of_clearance(course: Course, t: f32, clearance: f32) -> f32 {
  return (t + course.nudge) + reach_of_clearance(course, t, clearance);
}

/** Blocks nearer than this to the block show nothing, or have only quiet values. */
fn clearance_at(address: vec3f, quiet: vec2f) -> f32 {
  let texel = map_texel(address);
  if (SKIP_MAP == PEAKS || SKIP_MAP == TROUGHS) {
    return dot(step(texel, vec4f(select(-quiet.x, quiet.y, SKIP_MAP == PEAKS))), vec4f(1.0, 1.0, 2.0, 4.0));
  }
  let isQuiet = SKIP_MAP == OWNERS && ((texel.x == 0.0) & contains(quiet, texel.zw));
  return select(texel.x, 1.0, isQuiet);
}

/** Blocks nearer than this to the block have only one label. */
fn label_clearance_at(address: vec3f) -> f32 {
  return map_texel(address).y;
}
