// Hands out the segments of a track that can matter, and knows nothing of what is done with them.
//
// A ray searches until it has one, while its neighbours wait with theirs: they then do the costly work,
// such as shading, together (Aila and Laine 2009).

/** In place of a value that has not been sampled, and of one that is at least known to be quiet. */
const UNREAD = HUGE;
const PASSED = 0.95 * HUGE;

/** The stretch between two samples. */
struct Segment {
  near: f32,
  far: f32,
  front: f32,
  back: f32,
  /** Of joined steps: the integral of their values, less that of the line from `front` to `back`. */
  excess: f32,
  leg: Leg,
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
}

fn leg_of(track: Track, span: Span) -> Leg {
  let extent = extent_of(track);
  let end = lesser(span.far, extent.y);
  let normal = select(vec3f(0.0), span.normal, span.near >= extent.x);
  return Leg(course_through_map(track, end), end, Face(normal, greater(span.near, extent.x), false));
}

fn cursor_at(start: f32) -> Cursor {
  return Cursor(start, start, UNREAD, UNREAD, false);
}

fn segment_of(cursor: Cursor, leg: Leg) -> Segment {
  return Segment(cursor.near, cursor.far, cursor.front, cursor.back, 0.0, leg);
}

fn is_searching(cursor: Cursor, leg: Leg) -> bool {
  return !cursor.isWaiting & (cursor.far < leg.end);
}

fn is_quiet(front: f32, back: f32, quiet: vec2f) -> bool {
  let isQuiet = contains(quiet, vec2f(front)) & contains(quiet, vec2f(back));
  if (MASKED) {
    // With one end missing, what lies up to the edge of the missing voxels has yet to be read.
    return select(isQuiet, is_missing(front) & is_missing(back), is_missing(front) | is_missing(back));
  }
  return isQuiet;
}

/**
 * Moves on to the next segment that may not be quiet: each round leaps over empty blocks, or else samples.
 * If `emptyIsQuiet`, the sample before a landing need not be taken unless the one after it matters.
 */
fn search(start: Cursor, track: Track, leg: Leg, quiet: vec2f, emptyIsQuiet: bool) -> Cursor {
  var far = start.far;
  var front: f32;
  var back = start.back;
  let passing = select(quiet, NO_VALUES, (back < PASSED) & !is_quiet(back, back, quiet));
  let landing = select(UNREAD, PASSED, emptyIsQuiet);
  for (var rounds = 0u; rounds < ENDLESS; rounds++) {
    let next = lesser(sample_after(track, far), leg.end);
    // A leap ends on a block's face. Only the look at the next block is nudged, so that no sample is passed by.
    let inBlock = far + select(0.0, leg.course.nudge, back >= PASSED);
    // A step that an owner's boundary has split is finished by its samples, whatever the block holds.
    let isSplit = RANGED && ((back < PASSED) & (far > sample_at_or_before(track, far)));
    var clearance = 0.0;
    if (SKIPPING && !isSplit) {
      clearance = clearance_at(address_at(leg.course, inBlock), quiet);
    }
    let samples = clearance == 0.0;
    front = back;
    back = landing;
    if (samples) {
      back = value_at(track, next);
    }
    far = select(inBlock + reach_of_clearance(leg.course, inBlock, clearance), next, samples);
    let passes = (front != UNREAD) & is_quiet(select(back, front, MASKED), back, passing);
    if ((samples & !passes) | (far >= leg.end)) {
      break;
    }
  }
  let near = greater(sample_before(track, far), start.far);
  let isFound = back < PASSED;
  if (isFound & (front >= PASSED)) {
    // A leap within the first step keeps the value that it began with: an owner's boundary may have set that.
    front = select(value_at(track, near), start.back, (near == start.far) & (start.back < PASSED));
  }
  return Cursor(near, lesser(far, leg.end), front, back, isFound & !is_quiet(front, back, quiet));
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
