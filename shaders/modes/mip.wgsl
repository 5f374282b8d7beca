// The largest value on the ray. With `sign` -1, the same functions find the smallest.

fn keep_extreme(run: ptr<function, Run>, segment: Segment, sign: f32) {
  let frontWins = sign * segment.front > sign * segment.back;
  let value = select(segment.back, segment.front, frontWins);
  if ((*run).weight == 0.0 || sign * value > sign * (*run).value) {
    (*run).weight = 1.0;
    (*run).value = value;
    (*run).at = select(segment.far, segment.near, frontWins);
    (*run).bracket = vec2f(segment.near, segment.far);
  }
  // Only once the next segment has been seen is it known to be neither cropped nor another object's.
  let isAtFar = (*run).at == segment.far;
  if ((*run).at == segment.near) {
    (*run).bracket.y = segment.far;
  }
  let passed = (*run).value - select(0.0, sign * max(abs((*run).value) * 1e-6, 1e-30), isAtFar);
  (*run).quiet = select(vec2f(passed, HUGE), vec2f(-HUGE, passed), sign > 0.0);
}

/** Searches between the samples: how near they came to the peak would show as wood grain. */
fn refined_extreme(run: Run, track: Track, sign: f32) -> f32 {
  var best = run.value;
  var at = run.at;
  var reach = 0.5;
  for (var round = 0u; round < select(4u, 0u, NEAREST); round++) {
    let places = clamp(at + vec2f(-reach, reach), run.bracket.xx, run.bracket.yy);
    let values = vec2f(value_at(track, places.x), value_at(track, places.y));
    for (var side = 0u; side < 2u; side++) {
      let isBetter = (sign * values[side] > sign * best) & !is_missing(values[side]);
      best = select(best, values[side], isBetter);
      at = select(at, places[side], isBetter);
    }
    reach *= 0.5;
  }
  return best;
}

fn extreme_light(run: Run, track: Track, optics: Optics, sign: f32) -> vec4f {
  if (run.weight == 0.0) {
    return vec4f(0.0);
  }
  return recolor(track, run.at, premultiplied(look_up(optics.table, refined_extreme(run, track, sign))));
}

fn mip_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  keep_extreme(run, segment, 1.0);
}

fn mip_finish(run: Run, track: Track, optics: Optics) -> vec4f {
  return extreme_light(run, track, optics, 1.0);
}
