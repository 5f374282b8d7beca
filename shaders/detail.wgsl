// A channel may have a detail: a finer copy of a part of it. Rays are cut where they enter and leave that
// part, and each leg is walked on one level. A run goes on from level to level.

/** Whether any channel has a detail. */
override DETAILED: bool;

/** Where the ray is inside the channel's detail, and inside that detail's labels. */
fn inset_of(channel: u32, ray: Ray) -> vec2f {
  let level = detail_of(channel);
  if (level == channel) {
    return NO_VALUES;
  }
  let track = track_of(ray, channel, view.channels[level], view.shading);
  let inset = overlap(extent_of(track), select(ALL_VALUES, extent_of_labels(track), track.facts.hasPartOfLabels > 0u));
  return select(NO_VALUES, inset, inset.x < inset.y);
}

/** The track on the finest level that there is at `t`. */
fn finest_track(track: Track, t: f32) -> Track {
  if (!DETAILED) {
    return track;
  }
  let channel = track.channel;
  let inset = walkers[channel].inset;
  let level = select(channel, detail_of(channel), (inset.x <= t) & (t <= inset.y));
  return track_of(track.ray, channel, view.channels[level], track.shading);
}

/** Ends the span where the channel changes level. */
fn end_at_inset(channel: u32, span: ptr<function, Span>) {
  let inset = walkers[channel].inset;
  let ends = select(vec2f(HUGE), inset, inset > vec2f((*span).near));
  (*span).far = lesser((*span).far, lesser(ends.x, ends.y));
}

/** How many steps lie between samples: a power of two, which is more than one only around a detail. */
fn stride_of(track: Track) -> f32 {
  return select(1.0, track.facts.stride, DETAILED);
}

fn sample_at_or_before(track: Track, t: f32) -> f32 {
  return floor(t / stride_of(track)) * stride_of(track);
}

fn sample_before(track: Track, t: f32) -> f32 {
  return (ceil(t / stride_of(track)) - 1.0) * stride_of(track);
}

fn sample_after(track: Track, t: f32) -> f32 {
  return sample_at_or_before(track, t) + stride_of(track);
}
