// What a blend mode works on. A mode is two functions, named after its file in modes/:
//
//   fn NAME_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics)
//   fn NAME_finish(run: Run, track: Track, optics: Optics) -> Emission
//
// `add` gets the run's segments from front to back, less the quiet ones, or see WHOLE_LEGS. `finish`
// gives the run's premultiplied colour, and the place that stands for it.

const NO_VALUES = vec2f(HUGE, -HUGE);
const ALL_VALUES = vec2f(-HUGE, HUGE);

/** A stretch of a ray that belongs to one object. */
struct Run {
  /**
   * For modes that hide what is behind: the colour so far, which only ever gains light from behind.
   * It is passed on at once, so that layers interleave and an opaque ray stops.
   */
  light: vec4f,
  /** The share of the pixel that was still open when the run began. */
  exposure: f32,
  /** Segments with only these values would change nothing. A mode may widen it as it learns more. */
  quiet: vec2f,
  /** How many steps the next segment may span, if its values are smooth. A power of two. */
  pace: f32,
  /** Where the run's latest or only light comes from. */
  at: f32,
  /** The rest is the mode's own, and starts at zero. */
  sum: vec4f,
  weight: f32,
  value: f32,
  bracket: vec2f,
}

fn new_run(quiet: vec2f, exposure: f32) -> Run {
  var run: Run;
  run.exposure = exposure;
  run.quiet = quiet;
  run.pace = 1.0;
  return run;
}

/** Has a search pass over the gap that the segment ends in, such as the one between skin and bone. */
fn quieten_gap(run: ptr<function, Run>, segment: Segment, optics: Optics) {
  (*run).quiet = select(optics.quiet, optics.secondGap, contains(optics.secondGap, vec2f(segment.back)));
}

/** The share of the pixel that the rest of the run can change. */
fn openness_of(run: Run) -> f32 {
  return run.exposure * (1.0 - dot(run.light, ALPHA));
}

/** So small a rest is filled with the colour so far, which is rarely off by a whole level of 255. */
const LEAST_OPENNESS = 0.006;

fn add_behind(run: ptr<function, Run>, light: vec4f, at: f32) {
  (*run).at = at;
  let sum = over((*run).light, light);
  let isOpaque = ((*run).exposure * (1.0 - sum.a) < LEAST_OPENNESS) & (sum.a > 0.0);
  (*run).light = select(sum, vec4f(sum.rgb * (1.0 / (sum.a + 1e-20)), 1.0), isOpaque);
  (*run).quiet = select((*run).quiet, ALL_VALUES, isOpaque);
}
