// An opaque surface where the value first reaches the threshold, which is the object's one surface.

fn first_hit_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  let threshold = surfaces[optics.surfaces.x].level;
  if (greater(segment.front, segment.back) < threshold || (*run).light.a > 0.0) {
    return;
  }
  var t = segment.near;
  if (segment.front < threshold) {
    t = find_crossing(track, segment, threshold);
  }
  let light = recolor(track, t, vec4f(surfaces[optics.surfaces.x].color.rgb, 1.0));
  add_behind(run, shade_hit(light, track, t, segment.leg.face), t);
}

fn first_hit_finish(run: Run, track: Track, optics: Optics) -> Emission {
  return Emission(run.light, run.at);
}
