// The largest value on the ray. With `sign` -1, the same functions find the smallest.

/** A little more than the rounding of a sample with this value. */
fn rounding_of(value: f32) -> f32 {
  return greater(abs(value) * 1e-6, 1e-30);
}

fn quiet_up_to(value: f32, sign: f32) -> vec2f {
  return select(vec2f(value, HUGE), vec2f(-HUGE, value), sign > 0.0);
}

fn keep_extreme(run: ptr<function, Run>, segment: Segment, sign: f32) {
  let frontWins = sign * segment.front > sign * segment.back;
  let value = select(segment.back, segment.front, frontWins);
  let isBetter = ((*run).weight == 0.0) | (sign * value > sign * (*run).value);
  let at = select((*run).at, select(segment.far, segment.near, frontWins), isBetter);
  (*run).weight = 1.0;
  (*run).value = select((*run).value, value, isBetter);
  (*run).at = at;
  (*run).bracket = select((*run).bracket, vec2f(segment.near, segment.far), vec2(isBetter, isBetter | (at == segment.near)));
  // Only once the next segment has been seen is it known to be neither cropped nor another object's.
  let isAtFar = at == segment.far;
  let passed = (*run).value - select(0.0, sign * rounding_of((*run).value), isAtFar);
  (*run).quiet = quiet_up_to(passed, sign);
}

/** Where the thread's last ray, a neighbour of this one, had its extreme in each channel. */
var<private> lastExtremes: array<f32, CHANNEL_COUNT>;

/** Keeping an extreme is too little work for rays to wait for each other, so each goes through its leg at once. */
fn keep_extreme_of_leg(run: ptr<function, Run>, leg: Segment, track: Track, sign: f32) {
  let course = leg.leg.course;
  // The extreme is at least this ray's sample where its neighbour had one, and most blocks can be passed over for it.
  let guess = bounded(sample_at_or_before(track, lastExtremes[track.channel]), leg.near, leg.far);
  let guessed = sign * value_at(track, guess);
  let known = select(-(*run).quiet.x, (*run).quiet.y, sign > 0.0);
  // A little less, so that the first of equal samples wins whatever the neighbour found.
  var best = greater(known, guessed - rounding_of(guessed));
  var at = select(-1.0, guess, guessed > known);
  var t = leg.near;
  for (var rounds = 0u; rounds < ENDLESS; rounds++) {
    var clearance = 0.0;
    if (SKIPPING) {
      clearance = clearance_at(address_at(course, t), quiet_up_to(sign * best, sign));
    }
    let next = lesser(sample_after(track, t), leg.far);
    var values = vec2f(-HUGE);
    if (clearance == 0.0) {
      values = sign * vec2f(value_at(track, t), value_at(track, next));
    }
    let value = greater(values.x, values.y);
    at = select(at, select(t, next, values.y > values.x), value > best);
    best = greater(best, value);
    let reached = select(t + reach_of_clearance(course, t, clearance), next, clearance == 0.0);
    t = lesser(sample_after(track, reached), leg.far);
    if (reached >= leg.far) {
      break;
    }
  }
  if (at >= 0.0) {
    (*run).weight = 1.0;
    (*run).value = sign * best;
    (*run).at = at;
    (*run).bracket = overlap(vec2f(sample_before(track, at), sample_after(track, at)), vec2f(leg.near, leg.far));
    (*run).quiet = quiet_up_to(sign * best, sign);
  }
}

fn seek_extreme(run: ptr<function, Run>, segment: Segment, track: Track, sign: f32) {
  if (WHOLE_LEGS) {
    keep_extreme_of_leg(run, segment, track, sign);
  } else {
    keep_extreme(run, segment, sign);
  }
}

/** The extreme and its place. It is sought between the samples: how near they came would show as wood grain. */
fn refined_extreme(run: Run, track: Track, sign: f32) -> vec2f {
  var best = run.value;
  var at = run.at;
  var reach = 0.5 * stride_of(track);
  let rounds = select(5u, 0u, NEAREST);
  for (var round = 0u; round < rounds; round++) {
    let places = overlap(at + vec2f(-reach, reach), run.bracket);
    let values = vec2f(value_at(track, places.x), value_at(track, places.y));
    let gains = select(sign * (values - best), vec2f(0.0), vec2(is_missing(values.x), is_missing(values.y)));
    let isBetter = greater(gains.x, gains.y) > 0.0;
    best = select(best, select(values.x, values.y, gains.y > gains.x), isBetter);
    at = select(at, select(places.x, places.y, gains.y > gains.x), isBetter);
    reach *= 0.5;
  }
  return vec2f(best, at);
}

fn extreme_light(run: Run, track: Track, optics: Optics, sign: f32) -> Emission {
  lastExtremes[track.channel] = run.at;
  if (run.weight == 0.0) {
    return Emission();
  }
  let extreme = refined_extreme(run, track, sign);
  return Emission(recolor(track, extreme.y, premultiplied(look_up(optics.table, extreme.x))), extreme.y);
}

fn mip_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  seek_extreme(run, segment, track, 1.0);
}

fn mip_finish(run: Run, track: Track, optics: Optics) -> Emission {
  return extreme_light(run, track, optics, 1.0);
}
