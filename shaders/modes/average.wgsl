// The mean of the values within a range, each weighted by the length of ray that has it.

fn average_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  var whole = segment;
  whole.front = select(segment.front, segment.back, NEAREST);
  let values = overlap(ordered(whole.front, whole.back), optics.range);
  let part = part_within(whole, optics.range);
  let weight = select(0.0, part.far - part.near, values.x <= values.y);
  let middle = 0.5 * (part.near + part.far);
  let color = recolor(track, middle, vec4f(1.0)).rgb;
  (*run).sum += weight * vec4f(color, 0.5 * (part.front + part.back));
  (*run).weight += weight;
  (*run).at = mix((*run).at, middle, weight / max((*run).weight, 1e-20));
}

fn average_finish(run: Run, track: Track, optics: Optics) -> Emission {
  if (run.weight == 0.0) {
    return Emission();
  }
  let mean = run.sum / run.weight;
  let color = look_up(optics.table, mean.w);
  return Emission(premultiplied(vec4f(select(color.rgb, mean.rgb, has_colors(track.channel)), color.a)), run.at);
}
