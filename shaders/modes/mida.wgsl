// Maximum intensity difference accumulation (Bruckner and Gröller 2009): compositing in which each
// rise of the maximum fades what came before.

fn mida_add(run: ptr<function, Run>, segment: Segment, track: Track, optics: Optics) {
  let peak = select(greater(segment.front, optics.visible.x), (*run).value, (*run).weight > 0.0);
  let rise = greater(greater(segment.front, segment.back) - peak, 0.0) / track.facts.valueSpan;
  // The paper's 1 - rise, in the limit of small steps: the picture must not depend on the step.
  let kept = exp(-rise * lesser(1.0 + optics.gamma, 1.0));
  (*run).sum = over((*run).sum * kept, light_of(segment, track, optics));

  keep_extreme(run, segment, 1.0);
  // Until the colour is opaque, lower values still add to it.
  (*run).quiet = select(optics.quiet, (*run).quiet, (*run).sum.a > 0.9995);
}

fn mida_finish(run: Run, track: Track, optics: Optics) -> Emission {
  if (optics.gamma <= 0.0) {
    return Emission(run.sum, run.at);
  }
  let extreme = extreme_light(run, track, optics, 1.0);
  return Emission(mix(run.sum, extreme.light, optics.gamma), extreme.at);
}
