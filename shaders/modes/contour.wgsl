// Silhouettes as line art (Csébfalvi et al. 2001): the strongest edge on the ray that is seen edge-on.

fn edge_on(normal: vec3f, track: Track, optics: Optics) -> f32 {
  return pow(greater(1.0 - abs(dot(normal, track.ray.direction)), 1e-6), optics.power);
}

fn contour_strength(gradient: vec3f, track: Track, optics: Optics) -> f32 {
  let normal = unit(gradient);
  return bounded((dot(gradient, normal) - optics.range.x) / (optics.range.y - optics.range.x), 0.0, 1.0) * edge_on(normal, track, optics);
}

fn contour_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  // `sum` keeps the last gradient, and `bracket` where it was taken.
  var front = (*run).sum.xyz;
  var strength = 0.0;
  if (any((*run).bracket != vec2f(segment.near, 1.0))) {
    front = gradient_at(track, segment.near);
    strength = contour_strength(front, track, optics);
  }
  let back = gradient_at(track, segment.far);
  (*run).sum = vec4f(back, 0.0);
  (*run).bracket = vec2f(segment.far, 1.0);

  // The strength has a sharp peak where the ray grazes a surface, which samples alone would miss.
  let facing = vec2f(dot(front, track.ray.direction), dot(back, track.ray.direction));
  let fraction = select(0.5, facing.x / (facing.x - facing.y), (facing.x < 0.0) != (facing.y < 0.0));
  let between = contour_strength(mix(front, back, fraction), track, optics);
  strength = greater(strength, greater(between, contour_strength(back, track, optics)));

  // A label's boundary is an edge even where the values show none; a cut is not.
  let face = segment.leg.face;
  if (has_labels(track.channel) && face.isBoundary && segment.near == face.at && has_normal(face)) {
    strength = greater(strength, edge_on(face.normal, track, optics));
  }
  let isStronger = strength > (*run).weight;
  (*run).weight = greater((*run).weight, strength);
  (*run).value = select((*run).value, mix(segment.front, segment.back, fraction), isStronger);
  (*run).at = select((*run).at, mix(segment.near, segment.far, fraction), isStronger);
}

fn contour_finish(run: Run, track: Track, optics: Optics) -> Emission {
  let color = look_up(optics.table, run.value).rgb;
  return Emission(recolor(track, run.at, vec4f(color, 1.0) * run.weight), run.at);
}
