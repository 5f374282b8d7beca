// Hands out the segments of a track that can matter, and knows nothing of what is done with them.

override SKIPPING: bool;
/** Whether a run's quiet values can grow, which makes it worth testing each block against them. */
override SKIPPING_BY_RUN: bool;
/**
 * How many moves a ray may make in search of a segment while its neighbours wait with theirs. Waiting
 * lets them share costly work such as shading (Aila and Laine 2009); for cheap work it is only waste.
 */
override SEARCH_MOVES: u32;

/** In blocks: far enough to be in the next one, too little to pass anything by. */
const NUDGE = 1e-3;

/** The stretch between two samples. A segment of no length stands where sampling starts afresh. */
struct Segment {
  near: f32,
  far: f32,
  front: f32,
  back: f32,
  leg: Leg,
}

/** A track's way through the blocks, in blocks. */
struct Course {
  origin: vec3f,
  stride: vec3f,
  perStep: vec3f,
  /** Plus or minus one along each axis. */
  heading: vec3f,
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
  /** Blocks have been tested up to here. If they were empty it is negated, since the cursor must not sample. */
  tested: f32,
}

/** What the current run has no use for: these values, while the label stays the same. */
struct Quiet {
  values: vec2f,
  label: f32,
}

fn leg_of(track: Track, span: Span) -> Leg {
  let extent = extent_of(track);
  let end = min(span.far, extent.y);
  let stride = track.stride / track.facts.blockSize;
  let perStep = reciprocal(stride);
  let course = Course(
    (track.origin + 0.5) / track.facts.blockSize,
    stride,
    perStep,
    select(vec3f(-1.0), vec3f(1.0), perStep > vec3f(0.0)),
    NUDGE * smallest(abs(perStep)) + 1e-6 * abs(end),
  );
  return Leg(course, end, Face(select(vec3f(0.0), span.normal, span.near >= extent.x), max(span.near, extent.x), false));
}

fn cursor_at(start: f32) -> Cursor {
  // Blocks are tested against the current run, so an owner must be found before the first test.
  return Cursor(start, start, 0.0, 0.0, false, false, start + select(0.0, 0.5, TWO_LEVEL));
}

fn segment_of(cursor: Cursor, leg: Leg) -> Segment {
  return Segment(cursor.near, cursor.far, cursor.front, cursor.back, leg);
}

/** Tests the next block. If it is empty, leaps to the last whole step in the empty space around it. */
fn test_block(cursor: Cursor, track: Track, leg: Leg, quiet: Quiet) -> Cursor {
  let course = leg.course;
  let start = max(cursor.far, -cursor.tested) + course.nudge;
  let block = floor(course.origin + start * course.stride);
  let count = track.facts.blockCount;
  let index = i32(track.facts.firstBlock + dot(clamp(block, vec3f(0.0), count - 1.0), vec3f(1.0, count.x, count.x * count.y)));
  let clearance = blocks[index].clearance;
  reads += 1.0;
  var isEmpty = clearance > 0.0;
  if (SKIPPING_BY_RUN) {
    // A leap may pass into another label, and then the run no longer speaks for what follows.
    isEmpty |= contains(quiet.values, blocks[index].range) & (!TWO_LEVEL | cursor.hasSample | !has_labels(track.channel));
  }
  let exit = max(smallest((block + 0.5 + course.heading * (max(clearance, 1.0) - 0.5) - course.origin) * course.perStep), start);
  let landing = select(floor(exit), leg.end, exit >= leg.end);
  let leaps = isEmpty & (landing > cursor.far);

  var moved = cursor;
  moved.far = select(cursor.far, landing, leaps);
  moved.hasSample &= !leaps;
  moved.tested = select(exit, -exit, isEmpty);
  return moved;
}

fn is_quiet(values: vec2f, t: f32, track: Track, quiet: Quiet) -> bool {
  var isQuiet = contains(quiet.values, values);
  if (TWO_LEVEL && has_labels(track.channel)) {
    isQuiet &= is_surely_label(track, t, quiet.label);
  }
  if (MASKED) {
    // With one end missing, what lies up to the edge of the missing voxels has yet to be read.
    return select(isQuiet, is_missing(values.y), is_missing(values.x));
  }
  return isQuiet;
}

fn take_sample(cursor: Cursor, track: Track, leg: Leg, quiet: Quiet) -> Cursor {
  let far = select(cursor.far, min(floor(cursor.far) + 1.0, leg.end), cursor.hasSample);
  let back = value_at(track, far);
  let front = select(back, cursor.back, cursor.hasSample);
  return Cursor(cursor.far, far, front, back, !is_quiet(ordered(front, back), far, track, quiet), true, cursor.tested);
}

fn move_once(cursor: Cursor, track: Track, leg: Leg, quiet: Quiet) -> Cursor {
  var moved = cursor;
  if (SKIPPING && moved.far >= moved.tested) {
    moved = test_block(moved, track, leg, quiet);
  }
  if (!SKIPPING || moved.tested > 0.0) {
    moved = take_sample(moved, track, leg, quiet);
  }
  return moved;
}

fn is_searching(cursor: Cursor, leg: Leg) -> bool {
  return !cursor.isWaiting & (cursor.far < leg.end);
}

/** Moves on towards the next segment that is not quiet. */
fn search(start: Cursor, track: Track, leg: Leg, quiet: Quiet) -> Cursor {
  var cursor = start;
  if (SEARCH_MOVES == 1u && is_searching(cursor, leg)) {
    cursor = move_once(cursor, track, leg, quiet);
  }
  if (SEARCH_MOVES > 1u && is_searching(cursor, leg)) {
    for (var moves = 0u; moves < SEARCH_MOVES; moves++) {
      cursor = move_once(cursor, track, leg, quiet);
      if (!is_searching(cursor, leg)) {
        break;
      }
    }
  }
  return cursor;
}

/** Shortens a segment with one missing end to the part that has values. */
fn without_missing(segment: Segment, track: Track) -> Segment {
  if (!MASKED || !is_missing(min(segment.front, segment.back))) {
    return segment;
  }
  let frontIsMissing = is_missing(segment.front);
  var valid = select(segment.near, segment.far, frontIsMissing);
  var missing = select(segment.far, segment.near, frontIsMissing);
  var value = max(segment.front, segment.back);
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
    return Segment(valid, segment.far, value, segment.back, segment.leg);
  }
  return Segment(segment.near, valid, segment.front, value, segment.leg);
}
