// Which object a sample belongs to, and where along a segment that changes (Hauser et al. 2001).

/** Whether any channel is shared out among objects. */
override TWO_LEVEL: bool;
/** Whether values have a say in that, and not labels alone. */
override RANGED: bool;

struct Owner {
  label: f32,
  /** It owns these values, as long as the label stays the same. */
  values: vec2f,
  object: u32,
}

/** A value between two bands is the lower one's, unless it `rises` out of that. */
fn owner_of(track: Track, label: f32, value: f32, rises: bool) -> Owner {
  var band = labels[track.facts.firstLabel + as_index(label)].firstBand;
  for (var passed = 0u; passed < ENDLESS; passed++) {
    let top = bands[band].range.y;
    if (select(value <= top, value < top, rises) | (top >= 0.9 * HUGE)) {
      break;
    }
    band++;
  }
  return Owner(label, bands[band].range, bands[band].object);
}

/** The front part of a segment that leaves these values. It ends with a value of the next band. */
fn owned_part(segment: Segment, values: vec2f) -> Segment {
  if (!NEAREST && contains(values, vec2f(segment.front))) {
    return part_within(segment, values);
  }
  // The value jumps, so the bands in between get nothing and the whole segment goes to the next owner.
  let value = select(segment.front, segment.back, NEAREST);
  return Segment(segment.near, segment.near, value, value, 0.0, segment.leg);
}
