// Silhouettes as line art (Csébfalvi et al. 2001): the strongest edge on the ray that is seen edge-on.

fn contour_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  let middle = 0.5 * (segment.near + segment.far);
  var normal = segment.face.normal;
  var edge = 1.0;
  // A label's boundary is an edge even where the values show none; a cut is not.
  if (!(segment.face.isBoundary && segment.near == segment.face.at && has_normal(segment.face))) {
    let gradient = gradient_at(track, middle);
    normal = unit(gradient);
    edge = saturate((dot(gradient, normal) - optics.range.x) / (optics.range.y - optics.range.x));
  }
  let strength = edge * pow(max(1.0 - abs(dot(normal, track.ray.direction)), 1e-6), optics.power);
  if (strength > (*run).weight) {
    (*run).weight = strength;
    (*run).value = 0.5 * (segment.front + segment.back);
    (*run).at = middle;
  }
}

fn contour_finish(run: Run, track: Track, optics: Optics) -> vec4f {
  return recolor(track, run.at, vec4f(look_up(optics.table, run.value).rgb, 1.0) * run.weight);
}
