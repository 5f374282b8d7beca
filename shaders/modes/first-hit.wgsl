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
  if (!SHADED || t == segment.leg.face.at) {
    add_behind(run, shade_face(light, track, segment.leg.face), t);
  } else {
    add_behind(run, shade_surface(light, track, gradient_at(track, t)), t);
  }
}

fn first_hit_finish(run: Run, track: Track, optics: Optics) -> Emission {
  return Emission(run.light, run.at);
}
