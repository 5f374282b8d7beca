// Composites the light that the runs of all channels give off, front to back.

/** A place on a ray that shows. Only picking reads it; the picture's pipeline drops the code. */
struct Sight {
  at: f32,
  channel: u32,
  strength: f32,
}

fn stronger(first: Sight, second: Sight) -> Sight {
  let secondWins = second.strength > first.strength;
  return Sight(
    select(first.at, second.at, secondWins),
    select(first.channel, second.channel, secondWins),
    greater(first.strength, second.strength),
  );
}

/** What the channels give off within one step. Their matter is mingled, so none is in front. */
struct Mixture {
  sum: vec4f,
  transparency: f32,
  /** The highest importance in it. */
  rank: u32,
  /** Its strongest part. */
  sight: Sight,
}

const EMPTY_MIXTURE = Mixture(vec4f(0.0), 1.0, 0u, Sight());

fn mingle(mixture: Mixture, light: vec4f, rank: u32, at: f32, channel: u32) -> Mixture {
  return Mixture(
    mixture.sum + light,
    mixture.transparency * (1.0 - light.a),
    max(mixture.rank, select(0u, rank, light.a > 0.0)),
    stronger(mixture.sight, Sight(at, channel, light.a)),
  );
}

fn light_of_mixture(mixture: Mixture) -> vec4f {
  if (CHANNEL_COUNT == 1u) {
    return mixture.sum;
  }
  return mixture.sum * select(1.0, (1.0 - mixture.transparency) / mixture.sum.a, mixture.sum.a > 1e-4);
}

struct Picture {
  light: vec4f,
  /**
   * Importance (Viola et al. 2004) in one pass: entry r is the ray so far without whatever lies before
   * something more important, supposing that the most important object still to come has rank r.
   */
  uncovered: array<vec4f, IMPORTANCE_RANKS>,
  /** Where the ray turns half opaque, or else its strongest part. */
  sight: Sight,
}

fn add_to_picture(picture: ptr<function, Picture>, mixture: Mixture) {
  let light = light_of_mixture(mixture);
  var inFront = (*picture).light.a;
  (*picture).light = over((*picture).light, light);
  if (IMPORTANCE_RANKS > 1u && light.a > 0.0) {
    let kept = (*picture).uncovered[mixture.rank];
    if (view.cutaway >= 0.5 && kept.a < (*picture).uncovered[0].a) {
      (*picture).sight.strength = 0.0;
    }
    inFront = select(inFront, kept.a, view.cutaway >= 0.5);
    for (var lower = 0u; lower <= mixture.rank; lower++) {
      (*picture).uncovered[lower] = over(kept, light);
    }
  }
  let shown = (1.0 - inFront) * light.a;
  let strength = select(shown, 1.0, inFront < 0.5 && inFront + shown >= 0.5);
  (*picture).sight = stronger((*picture).sight, Sight(mixture.sight.at, mixture.sight.channel, strength));
}

/** How much of what lies further on can still show, if it is of the highest importance. */
fn transparency_of(picture: Picture) -> f32 {
  return 1.0 - select(picture.light, picture.uncovered[IMPORTANCE_RANKS - 1u], IMPORTANCE_RANKS > 1u).a;
}

fn is_opaque(picture: Picture) -> bool {
  return transparency_of(picture) < 0.001;
}

/** What a finished ray shows. */
struct Seen {
  light: vec4f,
  sight: Sight,
}

fn seen_in(picture: Picture) -> Seen {
  return Seen(select(picture.light, mix(picture.light, picture.uncovered[0], view.cutaway), IMPORTANCE_RANKS > 1u), picture.sight);
}
