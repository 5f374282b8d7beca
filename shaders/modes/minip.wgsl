// The smallest value on the ray.

fn minip_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  seek_extreme(run, segment, track, -1.0);
}

fn minip_finish(run: Run, track: Track, optics: Optics) -> Emission {
  return extreme_light(run, track, optics, -1.0);
}
