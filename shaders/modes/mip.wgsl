// The largest value on the ray. With `sign` -1, the same functions find the smallest.

/** Where the thread's last ray, a neighbour of this one, had its extreme in each channel. */
var<private> lastExtremes: array<f32, CHANNEL_COUNT>;

/** This ray's sample at that place. The extreme is at least this, so most blocks can be passed over. */
fn likely_extreme(segment: Segment, track: Track, sign: f32) -> f32 {
  let t = sample_at_or_before(track, lastExtremes[track.channel]);
  let value = value_at(track, t);
  return select(sign * value, -HUGE, (t < segment.far) | (t >= segment.leg.end) | (MASKED && is_missing(value)));
}

/** A little more than the rounding of a sample with this value. */
fn rounding_of(value: f32) -> f32 {
  return greater(abs(value) * 1e-6, 1e-30);
}

/** Widens the quiet values, but not so far as to pass over the sample that has this value. */
fn quieten(run: ptr<function, Run>, signedValue: f32, sign: f32) {
  let passed = sign * (signedValue - rounding_of(signedValue));
  let quiet = (*run).quiet;
  (*run).quiet = select(vec2f(lesser(quiet.x, passed), HUGE), vec2f(-HUGE, greater(quiet.y, passed)), sign > 0.0);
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
  (*run).quiet = select(vec2f(passed, HUGE), vec2f(-HUGE, passed), sign > 0.0);
}

fn seek_extreme(run: ptr<function, Run>, segment: Segment, track: Track, sign: f32) {
  // In a two-level view, what lies ahead may be another object's.
  if (!TWO_LEVEL && (*run).weight == 0.0) {
    (*run).sum = vec4f(likely_extreme(segment, track, sign));
  }
  keep_extreme(run, segment, sign);
  if (!TWO_LEVEL) {
    quieten(run, dot((*run).sum, ALPHA), sign);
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
