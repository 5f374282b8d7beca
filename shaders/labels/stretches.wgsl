// How far a ray keeps its label. Finding that first leaves the samples in between free of labels.

const BOUNDARY_HALVINGS = 6u;

struct Stretch {
  label: f32,
  /** Another label may begin here. */
  end: f32,
}

/** Leaps over blocks that have only one label. Gives where the next other one begins, and where it ends. */
fn next_mixed_block(course: Course, start: f32, end: f32) -> vec2f {
  var near = start;
  var far: f32;
  for (var leaps = 0u; leaps < ENDLESS; leaps++) {
    let clearance = label_clearance_at(address_at(course, near));
    far = exit_of_clearance(course, near, greater(clearance, 1.0));
    near = select(near, far, clearance > 0.0);
    if ((clearance == 0.0) | (near >= end)) {
      break;
    }
  }
  return vec2f(near, far);
}

/** Where, in a part of one cell, the label falls behind the one that wins at its far end; else that end. */
fn boundary_within(track: Track, label: f32, part: vec2f, cell: vec3f) -> f32 {
  let corners = label_corners(track, cell);
  let rival = winner_of(votes_within(corners, label_position(track, part.y) - cell));
  let lower = corners.lower * (vec4f(corners.lowerLabels == vec4f(label)) - vec4f(corners.lowerLabels == vec4f(rival)));
  let upper = corners.upper * (vec4f(corners.upperLabels == vec4f(label)) - vec4f(corners.upperLabels == vec4f(rival)));
  var bracket = part;
  for (var halving = 0u; halving < BOUNDARY_HALVINGS; halving++) {
    let middle = 0.5 * (bracket.x + bracket.y);
    let leads = trilinear(lower, upper, share_of_far_corners(label_position(track, middle) - cell)) >= 0.0;
    bracket = select(vec2f(bracket.x, middle), vec2f(middle, bracket.y), leads);
  }
  return bracket.y;
}

/** For a `start` on the label map, and an `end` that is not past it. */
fn end_of_label(track: Track, blockCourse: Course, label: f32, start: f32, end: f32) -> f32 {
  let course = course_through(track.labelOrigin, track.labelStride, end, vec3f(0.0), vec3f(1.0));
  var t = start;
  var mixedUntil = select(HUGE, start, SKIPPING);
  var cell: vec3f;
  var doubt = 0.0;
  for (var rounds = 0u; rounds < ENDLESS; rounds++) {
    if (SKIPPING && t >= mixedUntil) {
      let block = next_mixed_block(blockCourse, t, end);
      t = block.x;
      mixedUntil = block.y;
    }
    let stop = lesser(mixedUntil, end);
    var exit: f32;
    var isUniform: bool;
    for (var cells = 0u; cells < ENDLESS; cells++) {
      cell = address_at(course, t);
      exit = lesser(exit_of_clearance(course, t, 1.0), end);
      isUniform = is_uniform_cell_of(label_texel(track, cell), label);
      t = select(t, exit, isUniform);
      if (!isUniform | (t >= stop)) {
        break;
      }
    }
    if (!isUniform & (t < end)) {
      let leads = leads_of(label_corners(track, cell), label);
      for (var steps = 0u; steps < ENDLESS; steps++) {
        let next = lesser(sample_after(track, t), exit);
        let hasMajority = trilinear(leads[0], leads[1], share_of_far_corners(label_position(track, next) - cell)) > 0.0;
        doubt = select(next, 0.0, hasMajority);
        t = select(t, next, hasMajority);
        if (!hasMajority | (t >= exit)) {
          break;
        }
      }
    }
    if ((doubt > 0.0) | (t >= end)) {
      break;
    }
  }
  if (doubt > 0.0) {
    // Rounding may put a boundary at the very start, where the ray would stay.
    return bounded(boundary_within(track, label, vec2f(t, doubt), cell), start + course.nudge, end);
  }
  return end;
}

fn stretch_from(track: Track, blockCourse: Course, start: f32, end: f32) -> Stretch {
  let onMap = extent_of_labels(track);
  if ((start < onMap.x) | (start >= onMap.y)) {
    return Stretch(0.0, select(end, lesser(onMap.x, end), (start < onMap.x) & (onMap.x < onMap.y)));
  }
  let label = winner_of(votes_at(track, label_position(track, start)));
  return Stretch(label, end_of_label(track, blockCourse, label, start, lesser(onMap.y, end)));
}
