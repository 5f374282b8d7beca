// Silhouettes as line art (Csébfalvi et al. 2001): the strongest edge on the ray that is seen edge-on.

/** Gradients span two voxels. Where they are too weak to win at any angle, a look or two in each voxel will do. */
const CONTOUR_LENIENCE = 0.7;
const CONTOUR_PACE = 4.0;

fn edge_on(facing: f32, optics: Optics) -> f32 {
  return pow(greater(1.0 - abs(facing), 1e-6), optics.power);
}

fn edge_weight(steepness: f32, optics: Optics) -> f32 {
  return bounded((steepness - optics.range.x) / (optics.range.y - optics.range.x), 0.0, 1.0);
}

fn keep_stronger_edge(run: ptr<function, Run>, strength: f32, segment: Segment, fraction: f32) {
  let isStronger = strength > (*run).weight;
  (*run).weight = greater((*run).weight, strength);
  (*run).value = select((*run).value, mix(segment.front, segment.back, fraction), isStronger);
  (*run).at = select((*run).at, mix(segment.near, segment.far, fraction), isStronger);
}

fn contour_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  // A label's boundary is an edge even where the values show none; a cut is not.
  let face = segment.leg.face;
  if (has_labels(track.channel) && (face.isBoundary & (segment.near == face.at) & has_normal(face))) {
    keep_stronger_edge(run, edge_on(dot(face.normal, track.ray.direction), optics), segment, 0.0);
  }
  // `sum` keeps the last gradient, in units of the flat one, and `bracket` where it was taken.
  var end = f32(all((*run).bracket == vec2f(segment.near, 1.0)));
  var front = (*run).sum.xyz * end;
  for (var ends = 0u; ends < 2u; ends++) {
    let back = gradient_at(track, select(segment.near, segment.far, end > 0.0)) * (1.0 / track.facts.flatGradient);
    let facing = vec2f(dot(front, track.ray.direction), dot(back, track.ray.direction));
    let steepness = length(back);
    let atBack = edge_weight(steepness * track.facts.flatGradient, optics) * edge_on(facing.y / (steepness + 1e-20), optics);
    // The strength has a sharp peak where the ray grazes a surface, which samples alone would miss.
    let fraction = facing.x / (facing.x - facing.y);
    let atPeak = edge_weight(length(mix(front, back, fraction)) * track.facts.flatGradient, optics);
    let peakWins = (facing.x * facing.y < 0.0) & (atPeak > atBack);
    keep_stronger_edge(run, select(atBack, atPeak, peakWins), segment, select(end, fraction, peakWins));
    front = back;
    end += 1.0;
    if (end > 1.0) {
      break;
    }
  }
  (*run).sum = vec4f(front, 0.0);
  (*run).bracket = vec2f(segment.far, 1.0);
  let couldWin = edge_weight(length(front) * track.facts.flatGradient, optics) > 0.7 * (*run).weight;
  (*run).pace = select(pace_within(CONTOUR_PACE, track, CONTOUR_LENIENCE), 1.0, couldWin);
}

fn contour_finish(run: Run, track: Track, optics: Optics) -> Emission {
  let color = look_up(optics.table, run.value).rgb;
  return Emission(recolor(track, run.at, vec4f(color, 1.0) * run.weight), run.at);
}
