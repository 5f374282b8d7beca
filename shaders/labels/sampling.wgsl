// Labels along a ray. Index 0 is label 0, which also fills the space outside the label map.

fn label_position(track: Track, t: f32) -> vec3f {
  return track.labelOrigin + t * track.labelStride;
}

fn is_on_label_map(position: vec3f, size: vec3f) -> bool {
  // The slack keeps rounding from unlabelling the faces of a volume on the same grid.
  return all(abs(position - 0.5 * (size - 1.0)) <= 0.5 * size + 0.01);
}

/** One read that is enough away from boundaries. False means only that `label_at` must decide. */
fn is_surely_label(track: Track, t: f32, label: u32) -> bool {
  let position = label_position(track, t);
  let size = view.channels[track.channel].labelSize;
  let texel = label_texel(track.channel, cell_around(position, size).low);
  return select(label == 0u, (texel >= UNIFORM_CELL) & (label_index(texel) == label), is_on_label_map(position, size));
}

/** The eight voxels around a point and the weight of each one's vote, four to a vector. */
struct Votes {
  lowerLabels: vec4u,
  upperLabels: vec4u,
  lower: vec4f,
  upper: vec4f,
}

fn label_plane(channel: u32, cell: Cell, z: u32) -> vec4u {
  return vec4u(
    label_texel(channel, vec3u(cell.low.x, cell.low.y, z)),
    label_texel(channel, vec3u(cell.high.x, cell.low.y, z)),
    label_texel(channel, vec3u(cell.low.x, cell.high.y, z)),
    label_texel(channel, vec3u(cell.high.x, cell.high.y, z)),
  );
}

fn margins_of(texels: vec4u) -> vec4f {
  return vec4f(label_margin(texels.x), label_margin(texels.y), label_margin(texels.z), label_margin(texels.w));
}

fn labels_of(texels: vec4u) -> vec4u {
  return vec4u(label_index(texels.x), label_index(texels.y), label_index(texels.z), label_index(texels.w));
}

fn votes_at(channel: u32, position: vec3f) -> Votes {
  let cell = cell_around(position, view.channels[channel].labelSize);
  let lower = label_plane(channel, cell, cell.low.z);
  let upper = label_plane(channel, cell, cell.high.z);
  let high = select(cell.fraction, step(vec3f(0.5), cell.fraction), NEAREST);
  let low = 1.0 - high;
  let inPlane = vec4f(low.x, high.x, low.x, high.x) * vec4f(low.y, low.y, high.y, high.y);
  return Votes(
    labels_of(lower),
    labels_of(upper),
    inPlane * low.z * margins_of(lower),
    inPlane * high.z * margins_of(upper),
  );
}

fn votes_for(votes: Votes, label: u32) -> f32 {
  return dot(votes.lower, vec4f(votes.lowerLabels == vec4u(label)))
    + dot(votes.upper, vec4f(votes.upperLabels == vec4u(label)));
}

/** The label with the most votes. */
fn label_at(track: Track, t: f32) -> u32 {
  let position = label_position(track, t);
  var votes = votes_at(track.channel, position);
  var winner = 0u;
  var most = 0.0;
  // Each round counts one label and removes its votes, until the rest could not win.
  loop {
    let candidates = max(
      select(vec4u(0u), votes.lowerLabels, votes.lower > vec4f(0.0)),
      select(vec4u(0u), votes.upperLabels, votes.upper > vec4f(0.0)),
    );
    let candidate = max(max(candidates.x, candidates.y), max(candidates.z, candidates.w));
    let count = votes_for(votes, candidate);
    winner = select(winner, candidate, count > most);
    most = max(most, count);
    votes.lower *= vec4f(votes.lowerLabels != vec4u(candidate));
    votes.upper *= vec4f(votes.upperLabels != vec4u(candidate));
    continuing {
      break if !(dot(votes.lower + votes.upper, vec4f(1.0)) > most);
    }
  }
  return select(0u, winner, is_on_label_map(position, view.channels[track.channel].labelSize));
}

/** The unit normal of a label's boundary near `t`, in world space. */
fn label_normal(track: Track, t: f32, label: u32) -> vec3f {
  let position = label_position(track, t);
  var perVoxel = vec3f(0.0);
  for (var index = 0u; index < 6u; index++) {
    let offset = vec3f(vec3u(index / 2u) == vec3u(0u, 1u, 2u)) * (f32(index % 2u) * 2.0 - 1.0);
    let votes = votes_at(track.channel, position + offset);
    perVoxel += offset * (2.0 * votes_for(votes, label) - dot(votes.lower + votes.upper, vec4f(1.0)));
  }
  // Where the label map ends, equal votes leave only rounding: that face has no normal.
  perVoxel *= f32(largest(abs(perVoxel)) > 1e-4);
  return unit(world_gradient(perVoxel, view.channels[track.channel].labelFromEye));
}
