// Takes one channel along the ray: from segments to runs to light.

/** Whether rays are asked where they show something. */
override PICKING = false;

/** Whether light goes to the picture as soon as it is found. A ray that is one run can keep it to the end. */
override PASSES_ON = CHANNEL_COUNT > 1u || TWO_LEVEL || PICKING;

/** Whether the mode takes each leg as one segment, unread, and samples it itself. */
override WHOLE_LEGS: bool;

/** Whether a channel may take one segment after another. Layers take turns, and picking looks at each segment. */
override GOES_ON = CHANNEL_COUNT == 1u && !PICKING && !WHOLE_LEGS;

/** Eight of them must fit into the 8192 bytes of private variables that WGSL promises. */
struct Walker {
  track: Track,
  /** See `inset_of`. */
  inset: vec2f,
  leg: Leg,
  cursor: Cursor,
  /** In a two-level view a leg ends with its owner: at the latest with the label, and with the span. */
  labelEnd: f32,
  spanEnd: f32,
  /** Whether the leg was ended by values that rose above its owner's. */
  rises: bool,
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
  /** Where the first of them waits for a new owner. */
  due: f32,
}

const NO_PROGRESS = Progress(EMPTY_MIXTURE, HUGE, HUGE);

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
  return Emission(gained_light(select(vec4f(0.0), walker.run.light, PASSES_ON), whole.light, walker.optics.opacity), whole.at);
}

/** Reads what all of a thread's rays share. */
fn prepare(channel: u32) {
  walkers[channel].track.facts = view.channels[channel];
  walkers[channel].track.shading = view.shading;
  if (!TWO_LEVEL) {
    walkers[channel].optics = view.firstObjects[channel];
  }
}

fn begin_ray(channel: u32, ray: Ray) {
  walkers[channel].track = track_of(ray, channel, walkers[channel].track.facts, walkers[channel].track.shading);
  if (DETAILED) {
    walkers[channel].inset = inset_of(channel, ray);
  }
  if (TWO_LEVEL) {
    walkers[channel].owner = Owner(0.0, NO_VALUES, NO_OBJECT);
    walkers[channel].run = new_run(ALL_VALUES, 1.0);
  } else {
    walkers[channel].owner = Owner(0.0, ALL_VALUES, 0u);
    walkers[channel].run = new_run(walkers[channel].optics.quiet, 1.0);
  }
}

fn begin_span(channel: u32, span: Span) {
  walkers[channel].track = finest_track(walkers[channel].track, 0.5 * span.near + 0.5 * span.far);
  let leg = leg_of(walkers[channel].track, span);
  let start = leg.face.at;
  walkers[channel].leg = Leg(leg.course, select(leg.end, lesser(start, leg.end), TWO_LEVEL), leg.face);
  walkers[channel].cursor = cursor_at(start);
  walkers[channel].cursor = past_all_quiet(walkers[channel]);
  walkers[channel].labelEnd = start;
  walkers[channel].spanEnd = leg.end;
  walkers[channel].rises = false;
}

/** Values that would neither change the run nor end it. */
fn quiet_of(walker: Walker) -> vec2f {
  return select(walker.run.quiet, overlap(walker.run.quiet, walker.owner.values), RANGED);
}

/** A hidden label, or a run that has turned opaque, has nothing more to be sampled for. */
fn past_all_quiet(walker: Walker) -> Cursor {
  var cursor = walker.cursor;
  if (contains(quiet_of(walker), ALL_VALUES)) {
    cursor.far = walker.leg.end;
    cursor.back = UNREAD;
  }
  return cursor;
}

fn is_due(walker: Walker) -> bool {
  return TWO_LEVEL && (!walker.cursor.isWaiting & (walker.cursor.far >= walker.leg.end) & (walker.cursor.far < walker.spanEnd));
}

/** Finds the owner of what follows the leg, and starts a run if that is another object. */
fn with_next_owner(last: Walker, exposure: f32, progress: ptr<function, Progress>) -> Walker {
  var walker = last;
  let t = walker.cursor.far;
  let track = walker.track;
  let isAtLabel = t >= walker.labelEnd;
  let isAtBoundary = isAtLabel & (t > walker.leg.face.at);
  var stretch = Stretch(walker.owner.label, walker.labelEnd);
  if (!has_labels(track.channel)) {
    stretch = Stretch(0.0, walker.spanEnd);
  } else if (isAtLabel) {
    stretch = stretch_from(track, walker.leg.course, t, walker.spanEnd);
  }
  if (walker.cursor.back == UNREAD) {
    walker.cursor.back = value_at(track, t);
  }
  let owner = owner_of(track, stretch.label, walker.cursor.back, walker.rises);
  if (owner.object != walker.owner.object) {
    let closing = closing_light(walker);
    (*progress).mixture = mingle((*progress).mixture, closing.light, walker.optics.importance, closing.at, walker.track.channel);
    walker.run = new_run(ALL_VALUES, 1.0);
    if (owner.object != NO_OBJECT) {
      walker.optics = objects[owner.object];
      walker.run = new_run(walker.optics.quiet, exposure);
      if (has_labels(track.channel) && isAtBoundary) {
        walker.leg.face = Face(boundary_normal(track, t, stretch.label), t, true);
      }
    }
  }
  walker.owner = owner;
  walker.rises = false;
  walker.labelEnd = stretch.end;
  walker.leg.end = stretch.end;
  walker.cursor = past_all_quiet(walker);
  return walker;
}

/** Like `walk`, it waits for the channel's turn. `exposure` is how much of the pixel is still open. */
fn hand_over(channel: u32, until: f32, exposure: f32, progress: ptr<function, Progress>) {
  let walker = walkers[channel];
  if (is_due(walker) & (CHANNEL_COUNT == 1u || walker.cursor.far < until)) {
    walkers[channel] = with_next_owner(walker, exposure, progress);
  }
}

/** The segment that a search has found, or else the one that follows the cursor. */
fn next_segment(walker: Walker, found: Segment, isFirst: bool) -> Segment {
  var segment = found;
  if (GOES_ON && !isFirst) {
    let leeway = leeway_of(walker.run, walker.track, walker.optics, select(ALL_VALUES, walker.owner.values, RANGED));
    segment = joined_segment(walker.cursor, walker.track, walker.leg, leeway);
  }
  return segment;
}

/** The part of a segment that is the run's, unless that `isQuiet`. */
struct Share {
  segment: Segment,
  isQuiet: bool,
}

/** Moves the cursor past the next segment. */
fn take_segment(walker: ptr<function, Walker>, found: Segment, isFirst: bool) -> Share {
  let whole = next_segment(*walker, found, isFirst);
  (*walker).cursor.far = whole.far;
  (*walker).cursor.back = whole.back;
  var segment = without_missing(whole, (*walker).track);
  let owned = (*walker).owner.values;
  if (RANGED && !contains(owned, ordered(segment.front, segment.back))) {
    let part = owned_part(segment, owned);
    (*walker).rises = (part.back == owned.y) & (segment.back > owned.y);
    (*walker).cursor.far = part.far;
    (*walker).cursor.back = part.back;
    (*walker).leg.end = part.far;
    segment = part;
  }
  let isQuiet = contains((*walker).run.quiet, ordered(segment.front, segment.back));
  return Share(segment, (RANGED && segment.near >= segment.far) || ((RANGED || MASKED) && isQuiet));
}

/** Whether the next step is known to matter, without a search. */
fn goes_on(walker: Walker) -> bool {
  let cursor = walker.cursor;
  var goesOn = (cursor.far < walker.leg.end) & !is_quiet(cursor.back, cursor.back, quiet_of(walker));
  // A leap must not change how smooth steps are joined, so it waits until they no longer are.
  let mayLeap = (walker.run.pace == 1.0) | (walker.optics.joinedWidth == HUGE);
  if (SKIPPING && (goesOn & mayLeap & (walker.optics.hidesOnlyQuiet == 0u))) {
    goesOn = clearance_at(address_at(walker.leg.course, cursor.far), NO_VALUES) == 0.0;
  }
  return goesOn;
}

/** Searches on, and takes the waiting segment if it begins before `until`. */
fn walk(channel: u32, until: f32, progress: ptr<function, Progress>) {
  var walker = walkers[channel];
  if (is_searching(walker.cursor, walker.leg)) {
    let emptyIsQuiet = !(TWO_LEVEL || MASKED) && walker.optics.hidesOnlyQuiet > 0u;
    if (WHOLE_LEGS) {
      walker.cursor = Cursor(walker.cursor.far, walker.leg.end, UNREAD, UNREAD, true);
    } else {
      walker.cursor = search(walker.cursor, walker.track, walker.leg, quiet_of(walker), emptyIsQuiet);
    }
  }
  if (walker.cursor.isWaiting & (CHANNEL_COUNT == 1u || walker.cursor.near < until)) {
    let before = walker.run.light;
    walker.cursor.isWaiting = false;
    add_segments(&walker, segment_of(walker.cursor, walker.leg));
    walker.cursor = past_all_quiet(walker);
    if (PASSES_ON) {
      let light = gained_light(before, walker.run.light, walker.optics.opacity);
      (*progress).mixture = mingle((*progress).mixture, light, walker.optics.importance, walker.run.at, channel);
    }
  }
  let cursor = walker.cursor;
  let reached = select(select(HUGE, cursor.far, cursor.far < walker.spanEnd), cursor.near, CHANNEL_COUNT > 1u && cursor.isWaiting);
  (*progress).next = lesser((*progress).next, reached);
  (*progress).due = lesser((*progress).due, select(HUGE, cursor.far, is_due(walker)));
  walkers[channel] = walker;
}

/** Runs that last to the end of the ray have no depth, so each layer's goes over those of earlier layers. */
fn end_ray(channel: u32, picture: ptr<function, Picture>) {
  let walker = walkers[CHANNEL_COUNT - 1u - channel];
  let closing = closing_light(walker);
  add_to_picture(picture, mingle(EMPTY_MIXTURE, closing.light, walker.optics.importance, closing.at, walker.track.channel));
}
