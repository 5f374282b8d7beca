// A plane or slab, reduced by another mode, under the labels of its middle plane. The ray is cut to the
// slab in rays.wgsl, and window and level come as the transfer function.

fn slice_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  if (optics.slabMode == MODE_AVERAGE) {
    average_add(run, segment, track, optics);
  } else {
    keep_extreme(run, segment, select(-1.0, 1.0, optics.slabMode == MODE_MIP));
  }
}

fn slice_finish(run: Run, track: Track, optics: Optics) -> Emission {
  var light: vec4f;
  if (optics.slabMode == MODE_AVERAGE) {
    light = average_finish(run, track, optics).light;
  } else {
    light = extreme_light(run, track, optics, select(-1.0, 1.0, optics.slabMode == MODE_MIP)).light;
  }
  if (has_labels(track.channel) && run.weight > 0.0) {
    let middle = meet_plane(track.ray, view.slicePlane).x;
    let level = finest_track(track, middle);
    let overlay = unpack4x8unorm(labels[level.facts.firstLabel + u32(label_at(level, middle))].overlay);
    light = over(premultiplied(overlay), light);
  }
  return Emission(light, run.at);
}
