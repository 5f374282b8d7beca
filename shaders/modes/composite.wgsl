// Emission and absorption, front to back (Max 1995).

/** A segment's shaded, premultiplied light. */
fn light_of(segment: Segment, track: Track, optics: Optics) -> vec4f {
  let part = classified_part(segment, optics);
  let emission = emission_of(part, track, optics, 1.0);
  var light = emission.light;
  var gradient = vec3f(0.0);
  if ((SHADED || GRADIENT_OPACITY) & (emission.light.a > 0.0)) {
    gradient = gradient_at(track, emission.at);
  }
  if (has_gradient_factor(optics)) {
    // The factor applies to opacity, not to extinction: take their ratio where the light comes from.
    let fraction = (emission.at - part.near) / greater(part.far - part.near, 1e-9);
    let opacity = greater(look_up(optics.table, mix(part.front, part.back, fraction)).a, 1e-3);
    let scale = extinction_of(opacity * gradient_factor(optics, gradient)) / extinction_of(opacity);
    light = emission_of(part, track, optics, scale).light;
  }
  // Shading takes matter to lie up the gradient, which it does not if only low values show.
  let inwards = gradient * select(1.0, -1.0, (optics.visible.x <= -0.9 * HUGE) & (optics.visible.y < 0.9 * HUGE));
  return shade_matter(recolor(track, emission.at, light), track, emission.at, inwards, segment.leg.face);
}

/** No more than about this much of a pixel should hang on one look at the gradient. */
const MOST_SHADED_AT_ONCE = 0.04;

fn composite_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  let light = light_of(segment, track, optics);
  quieten_gap(run, segment, optics);
  add_behind(run, light, 0.5 * (segment.near + segment.far));
  // Half-way through the next segment, that much less of the pixel is open.
  let shownPerStep = greater(openness_of(*run) - 0.5 * MOST_SHADED_AT_ONCE, 0.0) * light.a / (segment.far - segment.near);
  let pace = pace_within(MOST_SHADED_AT_ONCE / (shownPerStep + 1e-9), track, lenience_of(*run));
  (*run).pace = select(pace, 1.0, is_in_gap(light, optics));
}

fn composite_finish(run: Run, track: Track, optics: Optics) -> Emission {
  return Emission(run.light, run.at);
}
