// Emission without absorption.

fn additive_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  let part = classified_part(segment, optics);
  let middle = 0.5 * (part.near + part.far);
  var light = glow_of(part, track, optics);
  if (GRADIENT_OPACITY) {
    light *= gradient_factor(optics, gradient_at(track, middle));
  }
  (*run).sum += recolor(track, middle, light);
  quieten_gap(run, segment, optics);
  (*run).pace = select(pace_within(HUGE, track, 1.0), 1.0, is_in_gap(light, optics));
  (*run).at = select((*run).at, middle, light.a > (*run).weight);
  (*run).weight = greater((*run).weight, light.a);
}

fn additive_finish(run: Run, track: Track, optics: Optics) -> Emission {
  return Emission(saturate(run.sum), run.at);
}
