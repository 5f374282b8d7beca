// The mean of the values within a range, each weighted by the length of ray that has it.

const AVERAGE_PACE = 256.0;

fn average_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  var whole = segment;
  whole.front = select(segment.front, segment.back, NEAREST);
  let values = overlap(ordered(whole.front, whole.back), optics.range);
  let part = part_within(whole, optics.range);
  let weight = select(0.0, part.far - part.near, values.x <= values.y);
  let middle = 0.5 * (part.near + part.far);
  let color = recolor(track, middle, vec4f(1.0)).rgb;
  (*run).sum += weight * vec4f(color, 0.5 * (part.front + part.back));
  (*run).sum += ALPHA * segment.excess;
  (*run).weight += weight;
  // Colours are looked up once a segment.
  (*run).pace = select(AVERAGE_PACE, 1.0, has_colors(track.channel));
  (*run).at = mix((*run).at, middle, weight / greater((*run).weight, 1e-20));
}

fn average_finish(run: Run, track: Track, optics: Optics) -> Emission {
  if (run.weight == 0.0) {
    return Emission();
  }
  let mean = run.sum / run.weight;
  let color = look_up(optics.table, mean.w);
  return Emission(premultiplied(vec4f(select(color.rgb, mean.rgb, has_colors(track.channel)), color.a)), run.at);
}
