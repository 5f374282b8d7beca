// A translucent sheet at each crossing of each of the object's surfaces.

fn isosurface_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  let count = optics.surfaces.y;
  var between = ALL_VALUES;
  for (var index = 0u; index < count; index++) {
    let entry = optics.surfaces.x + select(count - 1u - index, index, segment.back > segment.front);
    let level = surfaces[entry].level;
    let isAbove = segment.back >= level;
    between = overlap(between, select(vec2f(-HUGE, surfaces[entry].below), vec2f(level, HUGE), isAbove));
    if ((segment.front >= level) != isAbove) {
      let t = find_crossing(track, segment, level);
      let gradient = gradient_at(track, t);
      let light = premultiplied(surfaces[entry].color) * gradient_factor(optics, gradient);
      add_behind(run, shade_surface(recolor(track, t, light), track, t, gradient), t);
    }
  }
  (*run).quiet = select(between, ALL_VALUES, (*run).light.a == 1.0);
}

fn isosurface_finish(run: Run, track: Track, optics: Optics) -> Emission {
  return Emission(run.light, run.at);
}
