// Joins steps into one segment where that cannot show, so that the mode takes them, and shades, only once.
// Their samples may lie further apart than a step, but near enough that even one odd voxel ends the segment.

/** Whether any mode lets steps be joined. */
override JOINING: bool;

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

/** How many times larger an error may be, now that the run hides most of it. */
fn lenience_of(run: Run) -> f32 {
  return 1.0 / greater(openness_of(run), 1.0 / 16.0);
}

fn leeway_of(run: Run, track: Track, optics: Optics, owned: vec2f) -> Leeway {
  let lenience = lenience_of(run);
  let stride = greater(floor(optics.joinedSpacing * sqrt(lenience) * track.stepsPerVoxel), stride_of(track));
  return Leeway(run.pace, stride, optics.joinedWidth * lenience, overlap(optics.joinedValues, owned));
}

fn lengthened(start: Segment, track: Track, leeway: Leeway) -> Segment {
  let last = lesser(ceil(start.far / leeway.steps) * leeway.steps, start.leg.end);
  var far = start.far;
  var back = start.back;
  // Above `front`, and doubled.
  var area = (back - start.front) * (far - start.near);
  if ((far < last) & contains(leeway.values, ordered(start.front, back))) {
    for (var joined = 0u; joined < ENDLESS; joined++) {
      let next = lesser(far + leeway.stride, last);
      let value = value_at(track, next);
      let change = value - start.front;
      let bend = start.front + change * (far - start.near) / (next - start.near) - back;
      let isGentle = (4.0 * abs(bend) <= leeway.width) & (0.25 * abs(change) <= leeway.width);
      let fits = isGentle & contains(leeway.values, vec2f(value)) & !(MASKED && is_missing(value));
      area += select(0.0, (back - start.front + change) * (next - far), fits);
      far = select(far, next, fits);
      back = select(back, value, fits);
      if (!fits | (far >= last)) {
        break;
      }
    }
  }
  let excess = 0.5 * (area - (back - start.front) * (far - start.near));
  return Segment(start.near, far, start.front, back, excess, start.leg);
}
