// Labels along a ray. Index 0 is label 0, which also fills the space outside the label map.

fn label_position(track: Track, t: f32) -> vec3f {
  return track.labelOrigin + t * track.labelStride;
}

/** In voxels. It keeps rounding from unlabelling the faces of a volume on the same grid. */
const SLACK = 0.01;

fn is_on_label_map(position: vec3f, size: vec3f) -> bool {
  return all(abs(position - 0.5 * (size - 1.0)) <= 0.5 * size + SLACK);
}

fn extent_of_labels(track: Track) -> vec2f {
  let perVoxel = 1.0 / (track.facts.labelSize + 2.0 * SLACK);
  return extent_in_cube((track.labelOrigin + 0.5 + SLACK) * perVoxel, track.labelStride * perVoxel);
}

/** One read that is enough away from boundaries. False means only that `label_at` must decide. */
fn is_surely_label(track: Track, t: f32, label: f32) -> bool {
  let position = label_position(track, t);
  let size = track.facts.labelSize;
  let texel = label_texel(track, floor(position));
  return select(label == 0.0, is_uniform_cell_of(texel, label), is_on_label_map(position, size));
}

/** The eight voxels around a point and the weight of each one's vote, four to a vector. */
struct Votes {
  lowerLabels: vec4f,
  upperLabels: vec4f,
  lower: vec4f,
  upper: vec4f,
}

fn label_plane(track: Track, low: vec3f) -> vec4f {
  return vec4f(
    label_texel(track, low),
    label_texel(track, low + vec3f(1.0, 0.0, 0.0)),
    label_texel(track, low + vec3f(0.0, 1.0, 0.0)),
    label_texel(track, low + vec3f(1.0, 1.0, 0.0)),
  );
}

/** The votes of a cell's corners at their full weight. */
fn label_corners(track: Track, cell: vec3f) -> Votes {
  let lower = label_plane(track, cell);
  let upper = label_plane(track, cell + vec3f(0.0, 0.0, 1.0));
  return Votes(label_indices(lower), label_indices(upper), label_margins(lower), label_margins(upper));
}

fn share_of_far_corners(fraction: vec3f) -> vec3f {
  return select(fraction, step(vec3f(0.5), fraction), NEAREST);
}

fn votes_within(corners: Votes, fraction: vec3f) -> Votes {
  let high = share_of_far_corners(fraction);
  let low = 1.0 - high;
  let inPlane = vec4f(low.x, high.x, low.x, high.x) * vec4f(low.y, low.y, high.y, high.y);
  return Votes(corners.lowerLabels, corners.upperLabels, inPlane * low.z * corners.lower, inPlane * high.z * corners.upper);
}

fn votes_at(track: Track, position: vec3f) -> Votes {
  return votes_within(label_corners(track, floor(position)), position - floor(position));
}

/** Each vote, counted for the label or against it. */
fn leads_of(votes: Votes, label: f32) -> array<vec4f, 2> {
  return array(
    select(-votes.lower, votes.lower, votes.lowerLabels == vec4f(label)),
    select(-votes.upper, votes.upper, votes.upperLabels == vec4f(label)),
  );
}

fn votes_for(votes: Votes, label: f32) -> f32 {
  return dot(votes.lower, vec4f(votes.lowerLabels == vec4f(label)))
    + dot(votes.upper, vec4f(votes.upperLabels == vec4f(label)));
}

/** The label with the most votes. */
fn winner_of(ballot: Votes) -> f32 {
  var votes = ballot;
  var winner = 0.0;
  var most = 0.0;
  // Each round counts one label and removes its votes, until the rest could not win.
  for (var round = 0u; round < 8u; round++) {
    let lower = votes.lowerLabels * vec4f(votes.lower > vec4f(0.0));
    let upper = votes.upperLabels * vec4f(votes.upper > vec4f(0.0));
    let candidates = select(lower, upper, upper > lower);
    let candidate = greater(largest(candidates.xyz), candidates.w);
    let count = votes_for(votes, candidate);
    winner = select(winner, candidate, count > most);
    most = greater(most, count);
    votes.lower *= vec4f(votes.lowerLabels != vec4f(candidate));
    votes.upper *= vec4f(votes.upperLabels != vec4f(candidate));
    if (dot(votes.lower + votes.upper, vec4f(1.0)) <= most) {
      break;
    }
  }
  return winner;
}

fn label_at(track: Track, t: f32) -> f32 {
  let position = label_position(track, t);
  return select(0.0, winner_of(votes_at(track, position)), is_on_label_map(position, track.facts.labelSize));
}

/** The unit normal of a label's boundary near `t`, in world space. */
fn label_normal(track: Track, t: f32, label: f32) -> vec3f {
  let position = label_position(track, t);
  let cell = floor(position);
  let fraction = share_of_far_corners(position - cell);
  var perVoxel = vec3f(0.0);
  for (var index = 0u; index < 6u; index++) {
    let offset = vec3f(vec3u(index >> 1u) == vec3u(0u, 1u, 2u)) * select(-1.0, 1.0, (index & 1u) == 1u);
    let leads = leads_of(label_corners(track, cell + offset), label);
    perVoxel += offset * trilinear(leads[0], leads[1], fraction);
  }
  // Where the label map ends, equal votes leave only rounding: that face has no normal.
  perVoxel *= f32(largest(abs(perVoxel)) > 1e-4);
  return unit(world_gradient(perVoxel, track.facts.labelFromEye));
}

/** A gradient of this many times the flat one is an edge in the scan, not noise. */
const EDGE_FROM = 60.0;
const EDGE_FULLY = 160.0;

/** Where the scan has an edge of its own along a label's boundary, it knows the surface better than the label does. */
fn boundary_normal(track: Track, t: f32, label: f32) -> vec3f {
  let normal = label_normal(track, t, label);
  let gradient = gradient_at(track, t) / track.facts.flatGradient;
  let along = dot(gradient, normal);
  let strength = bounded((abs(along) - EDGE_FROM) / (EDGE_FULLY - EDGE_FROM), 0.0, 1.0);
  let trust = strength * bounded(4.0 * (abs(along) / (length(gradient) + 1e-9) - 0.6), 0.0, 1.0);
  return unit(mix(normal, unit(gradient) * select(-1.0, 1.0, along > 0.0), select(trust, 0.0, track.facts.labelsItself > 0u)));
}
