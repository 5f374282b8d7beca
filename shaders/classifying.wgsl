// From values to colour and opacity, through the tables that src/transfer/table.ts builds.

override PREINTEGRATED: bool;
/** Whether any object has a gradient factor. */
override GRADIENT_OPACITY: bool;

/** Keeps the logarithm of full opacity finite; MAX_EXTINCTION in table.ts is its counterpart. */
const LEAST_TRANSPARENCY = 2e-22;
const MOST_SUBSTEPS = 8.0;

/** What a segment gives off. */
struct Emission {
  /** Premultiplied. */
  light: vec4f,
  /** Where along the ray that light comes from, on average. */
  at: f32,
}

fn node_position(table: Table, value: f32) -> f32 {
  return (value - table.origin) * table.nodesPerUnit;
}

/** Extrapolates past the ends, where every table has a cell of constant opacity. */
fn between_nodes(start: u32, nodes: u32, position: f32) -> vec4f {
  let node = clamp(floor(position), 0.0, f32(nodes - 2u));
  let low = tables[start + u32(node)];
  return low + (tables[start + u32(node) + 1u] - low) * (position - node);
}

fn look_up(table: Table, value: f32) -> vec4f {
  return between_nodes(table.start, table.nodes, clamp(node_position(table, value), 0.0, f32(table.nodes - 1u)));
}

fn integral_to(table: Table, value: f32) -> vec4f {
  return between_nodes(table.start + table.nodes, table.nodes, node_position(table, value));
}

fn extinction_of(opacity: f32) -> f32 {
  return -log(max(1.0 - opacity, LEAST_TRANSPARENCY));
}

fn gradient_factor(optics: Optics, gradient: vec3f) -> f32 {
  if (!GRADIENT_OPACITY || optics.gradientTable.nodes == 0u) {
    return 1.0;
  }
  return look_up(optics.gradientTable, length(gradient)).a;
}

/** A direct-colour channel shows its own colours in place of the transfer function's. */
fn recolor(track: Track, t: f32, light: vec4f) -> vec4f {
  if (!has_colors(track.channel)) {
    return light;
  }
  let color = stored_color(track.channel, position_at(track, t), view.channels[track.channel].size);
  return vec4f(color * light.a, light.a);
}

fn premultiplied(color: vec4f) -> vec4f {
  return vec4f(color.rgb * color.a, color.a);
}

/** The part of a segment whose values, taken as linear, lie within `range`. */
fn part_within(segment: Segment, range: vec2f) -> Segment {
  let ends = vec2f(segment.front, segment.back);
  let values = clamp(ends, range.xx, range.yy);
  let change = segment.back - segment.front;
  // Ends that need no clamping keep their place, which also covers a constant segment.
  let fractions = select(saturate((values - segment.front) / select(change, 1.0, change == 0.0)), vec2f(0.0, 1.0), values == ends);
  let places = segment.near + fractions * (segment.far - segment.near);
  return Segment(places.x, places.y, values.x, values.y, segment.face);
}

/** The segment as classification takes it: linear where it can be seen, or else constant. */
fn classified_part(segment: Segment, optics: Optics) -> Segment {
  if (PREINTEGRATED) {
    return part_within(segment, optics.visible);
  }
  return Segment(segment.near, segment.far, segment.back, segment.back, segment.face);
}

fn length_in_units(segment: Segment, optics: Optics) -> f32 {
  return (segment.far - segment.near) * view.step / optics.unitDistance;
}

/**
 * The mean of density * (r, g, b, 1) over the values from `front` to `back` (Engel et al. 2001).
 * Density is extinction if the object absorbs, else opacity.
 */
fn mean_density(optics: Optics, front: f32, back: f32, absorbs: bool) -> vec4f {
  // Over a short way the midpoint is as good, and the difference of integrals would be mostly rounding.
  if (PREINTEGRATED && abs(back - front) > optics.smoothWidth) {
    let change = node_position(optics.table, back) - node_position(optics.table, front);
    return max((integral_to(optics.table, back) - integral_to(optics.table, front)) / change, vec4f(0.0));
  }
  let color = look_up(optics.table, 0.5 * (front + back));
  return vec4f(color.rgb, 1.0) * select(color.a, extinction_of(color.a), absorbs);
}

/** Emission and absorption. A steep segment is taken in parts, so that its front hides its back. */
fn emission_of(segment: Segment, optics: Optics, densityScale: f32) -> Emission {
  let change = segment.back - segment.front;
  let parts = clamp(floor(0.5 * abs(change) / optics.smoothWidth), 1.0, MOST_SUBSTEPS);
  let partLength = densityScale * length_in_units(segment, optics) / parts;
  var light = vec4f(0.0);
  var moment = 0.0;
  var part = 0.0;
  loop {
    let front = segment.front + change * part / parts;
    let density = mean_density(optics, front, front + change / parts, true);
    let alpha = (1.0 - light.a) * (1.0 - exp(-density.a * partLength));
    light += alpha * vec4f(saturate(density.rgb / max(density.a, 1e-20)), 1.0);
    moment += alpha * (part + 0.5);
    part += 1.0;
    continuing {
      break if !PREINTEGRATED || part >= parts;
    }
  }
  return Emission(light, mix(segment.near, segment.far, moment / max(light.a * parts, 1e-20)));
}
