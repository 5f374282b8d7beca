// Takes one channel along the ray: from segments to runs to light.

struct Walker {
  facts: Channel,
  shading: Shading,
  track: Track,
  /** See `inset_of`. */
  inset: vec2f,
  leg: Leg,
  cursor: Cursor,
  owner: Owner,
  optics: Optics,
  run: Run,
}

var<private> walkers: array<Walker, CHANNEL_COUNT>;

/** What the channels did in one step. */
struct Progress {
  mixture: Mixture,
  /** How far the hindmost channel has come. */
  next: f32,
}

const NO_PROGRESS = Progress(EMPTY_MIXTURE, HUGE);

/** The light that, put behind a run that showed `before`, makes it show `after`, scaled by its opacity. */
fn gained_light(before: vec4f, after: vec4f, opacity: f32) -> vec4f {
  return (after - before) * (opacity / greater(1.0 - opacity * before.a, 1e-6));
}

/** What a run adds when it ends. */
fn closing_light(walker: Walker) -> Emission {
  if (walker.owner.object == NO_OBJECT) {
    return Emission();
  }
  let whole = finish_run(walker.run, finest_track(walker.track, walker.run.at), walker.optics);
  return Emission(gained_light(walker.run.light, whole.light, walker.optics.opacity), whole.at);
}

/** Reads what all of a thread's rays share. */
fn prepare(channel: u32) {
  walkers[channel].facts = view.channels[channel];
  walkers[channel].shading = view.shading;
  if (!TWO_LEVEL) {
    walkers[channel].optics = objects[view.channels[channel].firstObject];
  }
}

fn begin_ray(channel: u32, ray: Ray) {
  walkers[channel].track = track_of(ray, channel, walkers[channel].facts, walkers[channel].shading);
  if (DETAILED) {
    walkers[channel].inset = inset_of(channel, ray);
  }
  if (TWO_LEVEL) {
    walkers[channel].owner = Owner(0.0, 0u, NO_VALUES, NO_OBJECT);
    walkers[channel].run = new_run(ALL_VALUES);
  } else {
    walkers[channel].owner = Owner(0.0, 0u, ALL_VALUES, 0u);
    walkers[channel].run = new_run(walkers[channel].optics.quiet);
  }
}

fn begin_span(channel: u32, span: Span) {
  walkers[channel].track = finest_track(walkers[channel].track, 0.5 * span.near + 0.5 * span.far);
  if (DETAILED && TWO_LEVEL) {
    // Each level numbers its labels in its own way, so the owner has to be found again.
    walkers[channel].owner.values = NO_VALUES;
  }
  let leg = leg_of(walkers[channel].track, span);
  walkers[channel].leg = leg;
  walkers[channel].cursor = cursor_at(leg.face.at);
}

/** Passes the rest of the segment back to the cursor, and starts a new run if the object changes. */
fn hand_over(walker: ptr<function, Walker>, piece: Piece, segment: Segment) -> vec4f {
  let end = piece.segment.far;
  if ((end < segment.far) | (piece.next.band != (*walker).owner.band)) {
    (*walker).cursor.far = end;
    (*walker).cursor.back = piece.segment.back;
  }
  var light = vec4f(0.0);
  if (piece.next.object != (*walker).owner.object) {
    light = closing_light(*walker).light;
    (*walker).run = new_run(ALL_VALUES);
    if (piece.next.object != NO_OBJECT) {
      (*walker).optics = objects[piece.next.object];
      (*walker).run = new_run((*walker).optics.quiet);
      if (has_labels((*walker).track.channel) && piece.endsAtLabel) {
        (*walker).leg.face = Face(boundary_normal((*walker).track, end, piece.next.label), end, true);
      }
    }
  }
  (*walker).owner = piece.next;
  return light;
}

fn take_segment(walker: ptr<function, Walker>, progress: ptr<function, Progress>) {
  var segment = without_missing(segment_of((*walker).cursor, (*walker).leg), (*walker).track);
  if (JOINING && (!MASKED || segment.far == (*walker).cursor.far)) {
    let values = overlap((*walker).optics.joinedValues, (*walker).owner.values);
    let width = (*walker).optics.joinedWidth * lenience_of((*walker).run);
    segment = lengthened(segment, (*walker).track, Leeway((*walker).run.pace, width, values, (*walker).owner.label));
    (*walker).cursor.far = segment.far;
    (*walker).cursor.back = segment.back;
  }
  var piece = Piece(segment, (*walker).owner, false);
  var isWanted = true;
  if (TWO_LEVEL) {
    piece = first_piece(segment, (*walker).track, (*walker).owner);
    let isQuiet = contains((*walker).run.quiet, ordered(piece.segment.front, piece.segment.back));
    isWanted = ((*walker).owner.object != NO_OBJECT) & (piece.segment.near < piece.segment.far) & !isQuiet;
  }
  let optics = (*walker).optics;
  var run = (*walker).run;
  if (isWanted) {
    add_to_run(&run, piece.segment, (*walker).track, optics);
  }
  var light = gained_light((*walker).run.light, run.light, optics.opacity);
  (*walker).run = run;
  if (TWO_LEVEL) {
    light = over(light, hand_over(walker, piece, segment));
  }
  (*progress).mixture = mingle((*progress).mixture, light, optics.importance, run.at, (*walker).facts.coarseLevel);
}

/** Searches on, and takes the waiting segment if it begins before `until`. */
fn walk(channel: u32, until: f32, progress: ptr<function, Progress>) {
  var walker = walkers[channel];
  let quiet = Quiet(overlap(walker.run.quiet, walker.owner.values), walker.owner.label);
  // A lone channel is walked only while it has further to go, and has nobody to wait for.
  if (CHANNEL_COUNT == 1u || is_searching(walker.cursor, walker.leg)) {
    walker.cursor = search(walker.cursor, walker.track, walker.leg, quiet);
  }
  let isTurn = CHANNEL_COUNT == 1u || walker.cursor.near < until;
  if (walker.cursor.isWaiting & isTurn & (walker.leg.face.at < walker.leg.end)) {
    take_segment(&walker, progress);
    walker.cursor.isWaiting = false;
  }
  let cursor = walker.cursor;
  let reached = select(select(HUGE, cursor.far, cursor.far < walker.leg.end), cursor.near, CHANNEL_COUNT > 1u && cursor.isWaiting);
  (*progress).next = lesser((*progress).next, reached);
  walkers[channel] = walker;
}

/** Runs that last to the end of the ray have no depth, so each layer's goes over those of earlier layers. */
fn end_ray(channel: u32, picture: ptr<function, Picture>) {
  let walker = walkers[CHANNEL_COUNT - 1u - channel];
  let closing = closing_light(walker);
  add_to_picture(picture, mingle(EMPTY_MIXTURE, closing.light, walker.optics.importance, closing.at, walker.facts.coarseLevel));
}
