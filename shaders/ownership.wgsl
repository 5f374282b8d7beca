// Which object a sample belongs to, and where along a segment that changes (Hauser et al. 2001).

/** Whether any channel is shared out among objects. */
override TWO_LEVEL: bool;

const BOUNDARY_HALVINGS = 6u;

struct Owner {
  label: f32,
  band: u32,
  /** Of the band. */
  values: vec2f,
  object: u32,
}

fn first_band(track: Track, label: f32) -> u32 {
  return labels[track.facts.firstLabel + as_index(label)].firstBand;
}

fn owner_in_band(label: f32, band: u32) -> Owner {
  return Owner(label, band, bands[band].range, bands[band].object);
}

fn owner_of(track: Track, label: f32, value: f32) -> Owner {
  var band = first_band(track, label);
  for (var passed = 0u; passed < ENDLESS; passed++) {
    if (value <= bands[band].range.y) {
      break;
    }
    band++;
  }
  return owner_in_band(label, band);
}

/** The front part of a segment that has one owner, and who owns what follows. */
struct Piece {
  segment: Segment,
  next: Owner,
  endsAtLabel: bool,
}

fn cut_short(segment: Segment, far: f32) -> Segment {
  let fraction = (far - segment.near) / (segment.far - segment.near + 1e-12);
  let back = select(mix(segment.front, segment.back, fraction), segment.back, NEAREST || far == segment.far);
  return Segment(segment.near, far, segment.front, back, select(0.0, segment.excess, far == segment.far), segment.leg);
}

struct Boundary {
  at: f32,
  /** The label from there on. */
  label: f32,
}

/** Where in the segment a label that is owned differently begins; else its far end. */
fn find_boundary(segment: Segment, track: Track, label: f32) -> Boundary {
  let ownBands = first_band(track, label);
  var inside = segment.near;
  var boundary = Boundary(segment.far, label);
  var probe = segment.far;
  for (var round = 0u; round < BOUNDARY_HALVINGS + 1u; round++) {
    let found = label_at(track, probe);
    let isOwn = first_band(track, found) == ownBands;
    if (isOwn && round > 0u) {
      inside = probe;
    } else {
      boundary = Boundary(probe, found);
    }
    if ((isOwn && round == 0u) || inside == boundary.at) {
      break;
    }
    probe = 0.5 * (inside + boundary.at);
  }
  return boundary;
}

fn first_piece(segment: Segment, track: Track, owner: Owner) -> Piece {
  var piece = Piece(segment, owner, false);
  var label = owner.label;
  if (has_labels(track.channel)) {
    let boundary = find_boundary(segment, track, owner.label);
    label = boundary.label;
    piece.segment = cut_short(segment, boundary.at);
  }

  let values = ordered(piece.segment.front, piece.segment.back);
  let leavesBand = !contains(owner.values, values);
  let startsInBand = contains(owner.values, vec2f(segment.front));
  if (leavesBand && startsInBand && !NEAREST) {
    let rises = piece.segment.back > owner.values.y;
    piece.segment = part_within(piece.segment, owner.values);
    piece.next = owner_in_band(owner.label, select(owner.band - 1u, owner.band + 1u, rises));
    return piece;
  }
  if (leavesBand && segment.near < segment.far) {
    // The value jumps, so the bands in between get nothing and the whole segment goes to the next owner.
    let value = select(segment.front, segment.back, NEAREST);
    piece.segment = Segment(segment.near, segment.near, value, value, 0.0, segment.leg);
    label = owner.label;
  }
  piece.next = owner_of(track, label, piece.segment.back);
  piece.endsAtLabel = label != owner.label && segment.near < segment.far;
  return piece;
}
