// Joins steps into one segment where that cannot show, so that the mode takes them, and shades, only once.
// Their samples may lie further apart than a step, but near enough that even one odd voxel ends the segment.

/** Whether any mode lets steps be joined. */
override JOINING: bool;
/** Whether any does so only within a range of values. */
override JOINING_IN_RANGE: bool;

struct Leeway {
  /** A joined segment ends at a multiple of this many steps, at the latest. */
  steps: f32,
  /** Steps between its samples. */
  stride: f32,
  /** A change of value that counts as gentle. */
  width: f32,
  /** It keeps to these values. */
  values: vec2f,
}

fn power_of_two_below(value: f32) -> f32 {
  return bitcast<f32>(bitcast<u32>(value) & 0x7f800000u);
}

/** The pace that comes nearest to this many steps without shading too much of the volume at once. */
fn pace_within(steps: f32, track: Track, lenience: f32) -> f32 {
  return power_of_two_below(greater(lesser(steps, lenience * track.facts.longestSegment / track.ray.step), 1.0));
}

/** Whether a segment with this light has values that never show. Those say nothing of what comes next. */
fn is_in_gap(light: vec4f, optics: Optics) -> bool {
  return (light.a == 0.0) & !has_gradient_factor(optics);
}

/** How many times larger an error may be, now that the run hides most of it. */
fn lenience_of(run: Run) -> f32 {
  return 1.0 / greater(openness_of(run), 1.0 / 16.0);
}

fn leeway_of(run: Run, track: Track, optics: Optics, owned: vec2f) -> Leeway {
  let lenience = lenience_of(run);
  let stride = greater(floor(optics.joinedSpacing * sqrt(lenience) * track.stepsPerVoxel), stride_of(track));
  return Leeway(run.pace, stride, optics.joinedWidth * lenience, overlap(optics.joinedValues, owned));
}

fn allows(leeway: Leeway, value: f32) -> bool {
  return (!(JOINING_IN_RANGE || RANGED) || contains(leeway.values, vec2f(value))) & !(MASKED && is_missing(value));
}

/** The step after the cursor, and as many more as fit. */
fn joined_segment(cursor: Cursor, track: Track, leg: Leg, leeway: Leeway) -> Segment {
  let near = cursor.far;
  let front = cursor.back;
  var next = lesser(sample_after(track, near), leg.end);
  if (!JOINING) {
    return Segment(near, next, front, value_at(track, next), 0.0, leg);
  }
  let last = select(next, lesser(ceil(next / leeway.steps) * leeway.steps, leg.end), allows(leeway, front));
  var far = near;
  var back = front;
  // Above `front`, and doubled.
  var area = 0.0;
  for (var joined = 0u; joined < ENDLESS; joined++) {
    let value = value_at(track, next);
    let change = value - front;
    // How far the last sample lies off the line to this one, times the length of that.
    let bend = change * (far - near) - (back - front) * (next - near);
    let isGentle = (abs(bend) <= 0.25 * leeway.width * (next - near)) & (abs(change) <= 4.0 * leeway.width);
    let fits = isGentle & allows(leeway, value);
    let isTaken = fits | (far == near);
    area += select(0.0, (back - front + change) * (next - far), isTaken);
    far = select(far, next, isTaken);
    back = select(back, value, isTaken);
    next = lesser(far + leeway.stride, last);
    if (!fits | (far >= last)) {
      break;
    }
  }
  return Segment(near, far, front, back, 0.5 * (area - (back - front) * (far - near)), leg);
}
