// Takes one channel along the ray: from segments to runs to light.

struct Walker {
  track: Track,
  cursor: Cursor,
  /** Found, and waiting for the other channels to come as far. */
  segment: Segment,
  owner: Owner,
  optics: Optics,
  run: Run,
}

var<private> walkers: array<Walker, CHANNEL_COUNT>;

/** What the channels did in one step. */
struct Progress {
  mixture: Mixture,
  /** Where the nearest waiting segment begins. */
  next: f32,
}

const NO_PROGRESS = Progress(EMPTY_MIXTURE, HUGE);

/** The light that, put behind a run that showed `before`, makes it show `after`, scaled by its opacity. */
fn gained_light(before: vec4f, after: vec4f, opacity: f32) -> vec4f {
  return opacity * (after - before) / max(1.0 - opacity * before.a, 1e-6);
}

fn closing_light(walker: Walker) -> vec4f {
  if (walker.owner.object == NO_OBJECT) {
    return vec4f(0.0);
  }
  return gained_light(walker.run.light, finish_run(walker.run, walker.track, walker.optics), walker.optics.opacity);
}

fn begin_ray(channel: u32, ray: Ray) {
  var walker: Walker;
  walker.track = track_of(ray, channel);
  walker.owner = Owner(0u, 0u, NO_VALUES, NO_OBJECT);
  walker.run.quiet = ALL_VALUES;
  if (!TWO_LEVEL) {
    walker.owner = Owner(0u, 0u, ALL_VALUES, view.channels[channel].firstObject);
    walker.optics = objects[walker.owner.object];
    walker.run = new_run(walker.optics);
  }
  walkers[channel] = walker;
}

fn begin_span(channel: u32, span: Span) {
  walkers[channel].cursor = cursor_over(walkers[channel].track, span);
  walkers[channel].segment.near = HUGE;
}

/** Passes the rest of the segment back to the cursor, and starts a new run if the object changes. */
fn hand_over(walker: ptr<function, Walker>, piece: Piece) -> vec4f {
  let end = piece.segment.far;
  if (end < (*walker).segment.far || piece.next.band != (*walker).owner.band) {
    (*walker).cursor.t = end;
    (*walker).cursor.value = piece.segment.back;
    (*walker).cursor.next = min(floor(end) + 1.0, (*walker).cursor.end);
  }
  var light = vec4f(0.0);
  if (piece.next.object != (*walker).owner.object) {
    light = closing_light(*walker);
    (*walker).run.quiet = ALL_VALUES;
    if (piece.next.object != NO_OBJECT) {
      (*walker).optics = objects[piece.next.object];
      (*walker).run = new_run((*walker).optics);
      if (has_labels((*walker).track.channel) && piece.endsAtLabel) {
        (*walker).cursor.face = Face(label_normal((*walker).track, end, piece.next.label), end, true);
      }
    }
  }
  (*walker).owner = piece.next;
  return light;
}

fn take_segment(walker: ptr<function, Walker>, progress: ptr<function, Progress>) {
  var piece = Piece((*walker).segment, (*walker).owner, false);
  var isWanted = true;
  if (TWO_LEVEL) {
    piece = first_piece((*walker).segment, (*walker).track, (*walker).owner);
    let isQuiet = contains((*walker).run.quiet, ordered(piece.segment.front, piece.segment.back));
    isWanted = (*walker).owner.object != NO_OBJECT && piece.segment.near < piece.segment.far && !isQuiet;
  }
  let optics = (*walker).optics;
  var run = (*walker).run;
  if (isWanted) {
    add_to_run(&run, piece.segment, (*walker).track, optics);
  }
  var light = gained_light((*walker).run.light, run.light, optics.opacity);
  (*walker).run = run;
  if (TWO_LEVEL) {
    light = over(light, hand_over(walker, piece));
  }
  (*progress).mixture = mingle((*progress).mixture, light, optics.importance, run.at, (*walker).track.channel);
}

/** Takes the channel's waiting segment if it begins before `until`, and finds the one after it. */
fn walk(channel: u32, until: f32, progress: ptr<function, Progress>) {
  var walker = walkers[channel];
  if (CHANNEL_COUNT > 1u && walker.segment.near < until) {
    take_segment(&walker, progress);
    walker.segment.near = HUGE;
  }
  if (CHANNEL_COUNT == 1u || walker.segment.near == HUGE) {
    var cursor = walker.cursor;
    let quiet = Quiet(overlap(walker.run.quiet, walker.owner.values), walker.owner.label);
    walker.segment = next_segment(&cursor, walker.track, quiet);
    walker.cursor = cursor;
  }
  // A lone channel has nobody to wait for.
  if (CHANNEL_COUNT == 1u && walker.segment.near < HUGE) {
    take_segment(&walker, progress);
  }
  (*progress).next = min((*progress).next, walker.segment.near);
  walkers[channel] = walker;
}

/** Runs that last to the end of the ray have no depth, so each layer's goes over those of earlier layers. */
fn end_ray(channel: u32, picture: ptr<function, Picture>) {
  let walker = walkers[CHANNEL_COUNT - 1u - channel];
  let light = closing_light(walker);
  add_to_picture(picture, mingle(EMPTY_MIXTURE, light, walker.optics.importance, walker.run.at, walker.track.channel));
}
