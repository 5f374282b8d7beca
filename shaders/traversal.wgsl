// Hands out the segments of a track that can matter, and knows nothing of what is done with them.
//
// The loops here are kept apart from the code that integrates (the "while-while" order of Aila and
// Laine 2009), so that rays with nothing to do pay only for these few lines.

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
  face: Face,
}

struct Cursor {
  /** The last sample. */
  t: f32,
  value: f32,
  /** Where to sample next: at `t` itself if there is no last sample. */
  next: f32,
  end: f32,
  /** Up to here the track is known to run through a block that cannot be skipped. */
  occupiedUntil: f32,
  face: Face,
}

/** What the current run has no use for: these values, while the label stays the same. */
struct Quiet {
  values: vec2f,
  label: u32,
}

fn cursor_over(track: Track, span: Span) -> Cursor {
  let extent = extent_of(track);
  let start = max(span.near, extent.x);
  let face = Face(select(vec3f(0.0), span.normal, span.near >= extent.x), start, false);
  // Blocks are tested against the current run, so the owner must be known before the first leap.
  let occupiedUntil = start + select(0.0, 0.5, TWO_LEVEL);
  return Cursor(start, 0.0, start, min(span.far, extent.y), occupiedUntil, face);
}

fn is_finished(cursor: Cursor) -> bool {
  return cursor.t >= cursor.end;
}

/** Where the first block that may matter begins and ends, from `start` on. */
fn next_occupied(track: Track, start: f32, end: f32, quiet: vec2f) -> vec2f {
  let channel = track.channel;
  let count = view.channels[channel].blockCount;
  let blockSize = view.channels[channel].blockSize;
  let origin = (track.origin + 0.5) / blockSize;
  let stride = track.stride / blockSize;
  let perStep = reciprocal(stride);
  let heading = select(vec3f(-1.0), vec3f(1.0), perStep > vec3f(0.0));
  let nudge = NUDGE * smallest(abs(perStep)) + 1e-6 * end;

  var near = start;
  var far: f32;
  var runQuiet = quiet;
  loop {
    let block = floor(origin + (near + nudge) * stride);
    let inGrid = vec3u(clamp(block, vec3f(0.0), vec3f(count - 1u)));
    let index = view.channels[channel].firstBlock + flat_index(inGrid, count);
    let clearance = blocks[index].clearance;
    let reach = max(clearance, 1.0) - 0.5;
    far = max(smallest((block + 0.5 + heading * reach - origin) * perStep), near + nudge);

    var isEmpty = clearance > 0.0;
    if (SKIPPING_BY_RUN) {
      // The label may change during a leap, and then the run no longer speaks for what follows.
      runQuiet = select(runQuiet, NO_VALUES, TWO_LEVEL && isEmpty);
      isEmpty |= contains(runQuiet, blocks[index].range);
    }
    near = select(near, far, isEmpty);
    continuing {
      break if !isEmpty | (near >= end);
    }
  }
  return vec2f(near, far);
}

/** Moves the cursor to the last whole step before the next occupied block. */
fn skip_empty_space(cursor: ptr<function, Cursor>, track: Track, quiet: vec2f) {
  let occupied = next_occupied(track, (*cursor).t, (*cursor).end, quiet);
  let landing = select(floor(occupied.x), (*cursor).end, occupied.x >= (*cursor).end);
  (*cursor).occupiedUntil = occupied.y;
  if (landing > (*cursor).next) {
    (*cursor).t = landing;
    (*cursor).next = landing;
  }
}

fn is_quiet(segment: Segment, track: Track, quiet: Quiet) -> bool {
  let values = ordered(segment.front, segment.back);
  if (MASKED) {
    if (is_missing(values.y)) {
      return true;
    }
    // What lies between a sample and the edge of the missing voxels has yet to be read.
    if (is_missing(values.x)) {
      return false;
    }
  }
  if (has_labels(track.channel) && TWO_LEVEL) {
    return contains(quiet.values, values) && is_surely_label(track, segment.far, quiet.label);
  }
  return contains(quiet.values, values);
}

/** Shortens a segment with one missing end to the part that has values. */
fn without_missing(segment: Segment, track: Track) -> Segment {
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
    return Segment(valid, segment.far, value, segment.back, segment.face);
  }
  return Segment(segment.near, valid, segment.front, value, segment.face);
}

/** Advances past the next segment that is not quiet and returns it. Its `near` is HUGE if there is none. */
fn next_segment(cursor: ptr<function, Cursor>, track: Track, quiet: Quiet) -> Segment {
  var segment = Segment(HUGE, HUGE, 0.0, 0.0, (*cursor).face);
  var isFound = false;
  while (!isFound & !is_finished(*cursor)) {
    if (SKIPPING && (*cursor).t >= (*cursor).occupiedUntil) {
      skip_empty_space(cursor, track, quiet.values);
    }
    let stop = select((*cursor).end, min((*cursor).end, (*cursor).occupiedUntil), SKIPPING);
    loop {
      segment.near = (*cursor).t;
      segment.far = (*cursor).next;
      segment.back = value_at(track, segment.far);
      segment.front = select((*cursor).value, segment.back, segment.near == segment.far);
      (*cursor).t = segment.far;
      (*cursor).value = segment.back;
      (*cursor).next = min(floor(segment.far) + 1.0, (*cursor).end);
      isFound = !is_quiet(segment, track, quiet);
      continuing {
        break if isFound | ((*cursor).t >= stop);
      }
    }
  }
  if (MASKED && isFound && is_missing(min(segment.front, segment.back))) {
    segment = without_missing(segment, track);
  }
  segment.near = select(HUGE, segment.near, isFound);
  return segment;
}
