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

/** A track's way through the blocks, in blocks. */
struct Course {
  origin: vec3f,
  stride: vec3f,
  perStep: vec3f,
  /** Steps from the track's origin to the far sides of block zero. */
  firstExits: vec3f,
  last: vec3f,
  /** How far apart neighbours are in `blocks`. */
  pitch: vec3f,
  /** In steps. */
  nudge: f32,
}

/** The stretch of a span that is inside the volume. */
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

/** What the current run has no use for: these values, while the label stays the same. */
struct Quiet {
  values: vec2f,
  label: f32,
}

fn leg_of(track: Track, span: Span) -> Leg {
  let extent = extent_of(track);
  let end = lesser(span.far, extent.y);
  let origin = track.origin * track.facts.blocksAcross;
  let stride = track.stride * track.facts.blocksAcross;
  let perStep = reciprocal(stride);
  let count = track.facts.blockCount;
  let course = Course(
    origin,
    stride,
    perStep,
    (vec3f(perStep > vec3f(0.0)) - origin) * perStep,
    count - 1.0,
    vec3f(1.0, count.x, count.x * count.y),
    NUDGE * smallest(abs(perStep)) + 1e-6 * abs(end),
  );
  let normal = select(vec3f(0.0), span.normal, span.near >= extent.x);
  return Leg(course, end, Face(normal, greater(span.near, extent.x), false));
}

fn cursor_at(start: f32) -> Cursor {
  // Blocks are tested against the current run, so an owner must be found before the first test.
  return Cursor(start, start, 0.0, 0.0, false, false, start + select(0.0, 0.5, TWO_LEVEL));
}

fn segment_of(cursor: Cursor, leg: Leg) -> Segment {
  return Segment(cursor.near, cursor.far, cursor.front, cursor.back, 0.0, leg);
}

/** Leaps to the last whole step before the next block that may matter. */
fn skip_empty_blocks(cursor: Cursor, track: Track, leg: Leg, quiet: vec2f) -> Cursor {
  let course = leg.course;
  var near = cursor.far;
  var far: f32;
  var runQuiet = quiet;
  for (var leaps = 0u; leaps < ENDLESS; leaps++) {
    let inside = near + course.nudge;
    let block = trunc(course.origin + inside * course.stride);
    let index = as_index(track.facts.firstBlock + dot(lesser3(block, course.last), course.pitch));
    let clearance = blocks[index].clearance;
    reads += 1.0;
    var isEmpty = clearance > 0.0;
    if (SKIPPING_BY_RUN) {
      // A leap may pass into another label, and then the run no longer speaks for what follows.
      runQuiet = select(runQuiet, NO_VALUES, TWO_LEVEL && has_labels(track.channel) && isEmpty);
      isEmpty |= contains(runQuiet, blocks[index].range);
    }
    let beyond = clearance - f32(clearance > 0.0);
    far = greater(smallest(course.firstExits + block * course.perStep + beyond * abs(course.perStep)), inside);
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

fn is_quiet(front: f32, back: f32, t: f32, track: Track, quiet: Quiet) -> bool {
  var isQuiet = contains(quiet.values, vec2f(back));
  if (TWO_LEVEL && has_labels(track.channel)) {
    isQuiet &= is_surely_label(track, t, quiet.label);
  }
  if (MASKED) {
    // With one end missing, what lies up to the edge of the missing voxels has yet to be read.
    return select(isQuiet, is_missing(front) & is_missing(back), is_missing(front) | is_missing(back));
  }
  return isQuiet;
}

/** Samples step by step, up to a segment that is not quiet or to the end of the block. */
fn sample_block(cursor: Cursor, track: Track, leg: Leg, quiet: Quiet) -> Cursor {
  let frontMatters = cursor.hasSample & !contains(quiet.values, vec2f(cursor.back)) & !(MASKED && is_missing(cursor.back));
  let stop = select(select(leg.end, lesser(leg.end, cursor.occupiedUntil), SKIPPING), 0.0, frontMatters);
  var near = cursor.far;
  var far = select(near, lesser(sample_after(track, near), leg.end), cursor.hasSample);
  var front = cursor.back;
  var back: f32;
  var isQuiet: bool;
  for (var steps = 0u; steps < ENDLESS; steps++) {
    back = value_at(track, far);
    isQuiet = is_quiet(select(front, back, near == far), back, far, track, quiet);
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
fn search(start: Cursor, track: Track, leg: Leg, quiet: Quiet) -> Cursor {
  var cursor = start;
  for (var rounds = 0u; rounds < ENDLESS; rounds++) {
    if (SKIPPING && cursor.far >= cursor.occupiedUntil) {
      cursor = skip_empty_blocks(cursor, track, leg, quiet.values);
    }
    cursor = sample_block(cursor, track, leg, quiet);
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
