// Hands out the segments of a track that can matter, and knows nothing of what is done with them.
//
// A ray searches until it has one, while its neighbours wait with theirs: they then do the costly work,
// such as shading, together (Aila and Laine 2009).

override SKIPPING: bool;
/** Whether a run's quiet values can grow, which makes it worth testing each block against them. */
override SKIPPING_BY_RUN: bool;

/** In blocks: far enough to be in the next one, too little to pass anything by. */
const NUDGE = 1e-3;

/** The stretch between two samples. A segment of no length stands where sampling starts afresh. */
struct Segment {
  near: f32,
  far: f32,
  front: f32,
  back: f32,
  /** Of joined steps: the integral of their values, less that of the line from `front` to `back`. */
  excess: f32,
  leg: Leg,
}

/** A track's way through a grid of blocks, in blocks. */
struct Course {
  /** Nudged the way that the track goes on each axis, so that one which runs along a face never stalls. */
  origin: vec3f,
  stride: vec3f,
  perStep: vec3f,
  /** Steps from the track's origin to the far sides of block zero. */
  firstExits: vec3f,
  /** How far apart neighbours are in `blocks`. */
  pitch: vec3f,
  /** The least advance, in steps. */
  nudge: f32,
}

/** The part of a span that is inside the volume and has one owner. */
struct Leg {
  course: Course,
  end: f32,
  face: Face,
}

struct Cursor {
  /** The segment that was sampled last. */
  near: f32,
  far: f32,
  front: f32,
  back: f32,
  /** Whether it matters and has yet to be taken. */
  isWaiting: bool,
  /** False if the next segment has to start afresh at `far`. */
  hasSample: bool,
  /** Up to here the track is in a block that has to be sampled. */
  occupiedUntil: f32,
}

fn course_through(origin: vec3f, stride: vec3f, count: vec3f, end: f32) -> Course {
  let perStep = reciprocal(stride);
  return Course(
    origin + select(vec3f(-NUDGE), vec3f(NUDGE), perStep > vec3f(0.0)),
    stride,
    perStep,
    (vec3f(perStep > vec3f(0.0)) - origin) * perStep,
    vec3f(1.0, count.x, count.x * count.y),
    NUDGE * smallest(abs(perStep)) + 1e-6 * abs(end),
  );
}

fn block_after(course: Course, t: f32) -> vec3f {
  return trunc(course.origin + t * course.stride);
}

fn index_of_block(track: Track, course: Course, block: vec3f) -> u32 {
  return as_index(track.facts.firstBlock + dot(block, course.pitch));
}

/** Where the track, which is in the block at `t`, leaves it and all others that are nearer than `clearance`. */
fn exit_of_clearance(course: Course, block: vec3f, clearance: f32, t: f32) -> f32 {
  let beyond = clearance - f32(clearance > 0.0);
  return greater(smallest(course.firstExits + block * course.perStep + beyond * abs(course.perStep)), t + course.nudge);
}

fn leg_of(track: Track, span: Span) -> Leg {
  let extent = extent_of(track);
  let end = lesser(span.far, extent.y);
  let across = track.facts.blocksAcross;
  let course = course_through(track.origin * across, track.stride * across, track.facts.blockCount, end);
  let normal = select(vec3f(0.0), span.normal, span.near >= extent.x);
  return Leg(course, end, Face(normal, greater(span.near, extent.x), false));
}

fn cursor_at(start: f32) -> Cursor {
  return Cursor(start, start, 0.0, 0.0, false, false, start);
}

fn segment_of(cursor: Cursor, leg: Leg) -> Segment {
  return Segment(cursor.near, cursor.far, cursor.front, cursor.back, 0.0, leg);
}

/** Leaps to the last whole step before the next block that may matter. */
fn skip_empty_blocks(cursor: Cursor, track: Track, leg: Leg, quiet: vec2f) -> Cursor {
  let course = leg.course;
  var near = cursor.far;
  var far: f32;
  for (var leaps = 0u; leaps < ENDLESS; leaps++) {
    let block = block_after(course, near);
    let index = index_of_block(track, course, block);
    let clearance = blocks[index].clearance;
    reads += 1.0;
    let isEmpty = (clearance > 0.0) | (SKIPPING_BY_RUN && contains(quiet, blocks[index].range));
    far = exit_of_clearance(course, block, clearance, near);
    near = select(near, far, isEmpty);
    if (!isEmpty | (near >= leg.end)) {
      break;
    }
  }
  let landing = select(sample_at_or_before(track, near), leg.end, near >= leg.end);
  var moved = cursor;
  moved.far = greater(cursor.far, landing);
  moved.hasSample &= landing <= cursor.far;
  moved.occupiedUntil = far;
  return moved;
}

fn is_quiet(front: f32, back: f32, quiet: vec2f) -> bool {
  let isQuiet = contains(quiet, vec2f(back));
  if (MASKED) {
    // With one end missing, what lies up to the edge of the missing voxels has yet to be read.
    return select(isQuiet, is_missing(front) & is_missing(back), is_missing(front) | is_missing(back));
  }
  return isQuiet;
}

/** Samples step by step, up to a segment that is not quiet or to the end of the block. */
fn sample_block(cursor: Cursor, track: Track, leg: Leg, quiet: vec2f) -> Cursor {
  let frontMatters = cursor.hasSample & !contains(quiet, vec2f(cursor.back)) & !(MASKED && is_missing(cursor.back));
  let stop = select(select(leg.end, lesser(leg.end, cursor.occupiedUntil), SKIPPING), 0.0, frontMatters);
  var near = cursor.far;
  var far = select(near, lesser(sample_after(track, near), leg.end), cursor.hasSample);
  var front = cursor.back;
  var back: f32;
  var isQuiet: bool;
  for (var steps = 0u; steps < ENDLESS; steps++) {
    back = value_at(track, far);
    isQuiet = is_quiet(select(front, back, near == far), back, quiet);
    if (!isQuiet | (far >= stop)) {
      break;
    }
    near = far;
    front = back;
    far = lesser(sample_after(track, far), leg.end);
  }
  return Cursor(near, far, select(front, back, near == far), back, frontMatters | !isQuiet, true, cursor.occupiedUntil);
}

fn is_searching(cursor: Cursor, leg: Leg) -> bool {
  return !cursor.isWaiting & (cursor.far < leg.end);
}

/** Moves on to the next segment that is not quiet. */
fn search(start: Cursor, track: Track, leg: Leg, quiet: vec2f) -> Cursor {
  var cursor = start;
  for (var rounds = 0u; rounds < ENDLESS; rounds++) {
    if (SKIPPING && cursor.far >= cursor.occupiedUntil) {
      cursor = skip_empty_blocks(cursor, track, leg, quiet);
    }
    if (cursor.far < leg.end) {
      cursor = sample_block(cursor, track, leg, quiet);
    }
    if (!SKIPPING || !is_searching(cursor, leg)) {
      break;
    }
  }
  return cursor;
}

/** Shortens a segment with one missing end to the part that has values. */
fn without_missing(segment: Segment, track: Track) -> Segment {
  if (!MASKED || !is_missing(lesser(segment.front, segment.back))) {
    return segment;
  }
  let frontIsMissing = is_missing(segment.front);
  var valid = select(segment.near, segment.far, frontIsMissing);
  var missing = select(segment.far, segment.near, frontIsMissing);
  var value = greater(segment.front, segment.back);
  for (var halving = 0u; halving < 7u; halving++) {
    let middle = 0.5 * (valid + missing);
    let sample = value_at(track, middle);
    if (is_missing(sample)) {
      missing = middle;
    } else {
      valid = middle;
      value = sample;
    }
  }
  if (frontIsMissing) {
    return Segment(valid, segment.far, value, segment.back, 0.0, segment.leg);
  }
  return Segment(segment.near, valid, segment.front, value, 0.0, segment.leg);
}
