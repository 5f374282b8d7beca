// From values to colour and opacity, through the tables that src/transfer/table.ts builds.

override PREINTEGRATED: bool;
/** Whether any object has a gradient factor. */
override GRADIENT_OPACITY: bool;

/** Whether the device interpolates f32 textures itself. */
override FILTERS_FLOATS: bool;

/** Entries in a row of `tables`. One more texel repeats the next row's first, so that no cell is cut. */
const ROW_LENGTH = 4096.0;

/** Keeps the logarithm of full opacity finite; MAX_EXTINCTION in table.ts is its counterpart. */
const LEAST_TRANSPARENCY = 2e-22;
const MOST_PARTS = 4u;

/** What a segment or a run gives off. */
struct Emission {
  /** Premultiplied. */
  light: vec4f,
  /** Where along the ray that light comes from, on average. */
  at: f32,
}

fn node_position(table: Table, value: f32) -> f32 {
  return (value - table.origin) * table.nodesPerUnit;
}

/** The entry of `tables` at this index, which may lie between two. */
fn table_entry(index: f32, fraction: f32, perRow: f32) -> vec4f {
  let row = floor(index * (1.0 / ROW_LENGTH));
  let texel = vec2f(index - row * ROW_LENGTH, row) + 0.5;
  let perTexel = vec2f(1.0 / (ROW_LENGTH + 1.0), perRow);
  reads += select(2.0, 1.0, FILTERS_FLOATS);
  if (FILTERS_FLOATS) {
    return textureSampleLevel(tables, tableSampler, (texel + vec2f(fraction, 0.0)) * perTexel, 0.0);
  }
  let low = textureSampleLevel(tables, tableSampler, texel * perTexel, 0.0);
  let high = textureSampleLevel(tables, tableSampler, (texel + vec2f(1.0, 0.0)) * perTexel, 0.0);
  return low + (high - low) * fraction;
}

fn between_nodes(table: Table, start: f32, position: f32) -> vec4f {
  let node = floor(position);
  return table_entry(start + node, position - node, table.perRow);
}

fn look_up(table: Table, value: f32) -> vec4f {
  return between_nodes(table, table.start, bounded(node_position(table, value), 0.0, table.nodes - 1.0));
}

/** Tables are constant past their ends, where the integrals therefore go on at a steady rate. */
fn integral_to(optics: Optics, value: f32) -> vec4f {
  let table = optics.table;
  let position = node_position(table, value);
  let inside = bounded(position, 0.0, table.nodes - 1.0);
  let beyond = select(optics.densityAbove, optics.densityBelow, position < 0.0) * (position - inside);
  return between_nodes(table, table.start + table.nodes, inside) + beyond;
}

fn extinction_of(opacity: f32) -> f32 {
  return -log(greater(1.0 - opacity, LEAST_TRANSPARENCY));
}

fn gradient_factor(optics: Optics, gradient: vec3f) -> f32 {
  if (!GRADIENT_OPACITY || optics.gradientTable.nodes == 0.0) {
    return 1.0;
  }
  return look_up(optics.gradientTable, length(gradient)).a;
}

/** A direct-colour channel shows its own colours in place of the transfer function's. */
fn recolor(track: Track, t: f32, light: vec4f) -> vec4f {
  if (!has_colors(track.channel)) {
    return light;
  }
  let color = stored_color(track, point_at(track, t));
  return vec4f(color * light.a, light.a);
}

fn premultiplied(color: vec4f) -> vec4f {
  return vec4f(color.rgb * color.a, color.a);
}

/** The part of a segment whose values, taken as linear, lie within `range`. */
fn part_within(segment: Segment, range: vec2f) -> Segment {
  let ends = vec2f(segment.front, segment.back);
  let values = vec2f(bounded(ends.x, range.x, range.y), bounded(ends.y, range.x, range.y));
  // Ends that need no clamping keep their place, which also covers a constant segment.
  let isOutside = (values.x == values.y) & (values.x != ends.x) & (values.y != ends.y);
  let fractions = select((values - ends.x) / (ends.y - ends.x), vec2f(0.0, select(1.0, 0.0, isOutside)), (values == ends) | vec2(isOutside));
  let places = segment.near + fractions * (segment.far - segment.near);
  return Segment(places.x, places.y, values.x, values.y, 0.0, segment.leg);
}

/** The segment as classification takes it: linear where it can be seen, or else constant. */
fn classified_part(segment: Segment, optics: Optics) -> Segment {
  if (PREINTEGRATED) {
    // Joined steps count with their true mean.
    let shift = segment.excess / (segment.far - segment.near + 1e-9);
    let straight = Segment(segment.near, segment.far, segment.front + shift, segment.back + shift, 0.0, segment.leg);
    return part_within(straight, optics.visible);
  }
  return Segment(segment.near, segment.far, segment.back, segment.back, 0.0, segment.leg);
}

fn length_in_units(segment: Segment, track: Track, optics: Optics) -> f32 {
  return (segment.far - segment.near) * track.ray.step / optics.unitDistance;
}

// Density is extinction if the object absorbs, else opacity. It comes times (r, g, b, 1).

fn density_at(optics: Optics, value: f32, absorbs: bool) -> vec4f {
  let color = look_up(optics.table, value);
  return vec4f(color.rgb, 1.0) * select(color.a, extinction_of(color.a), absorbs);
}

/** The mean density between two integrals (Engel et al. 2001). A difference within rounding is none. */
fn density_between(front: vec4f, back: vec4f, perCell: f32) -> vec4f {
  return (back - front) * select(0.0, perCell, (back.a - front.a) * perCell > 3e-7 * abs(back.a * perCell));
}

/** Over a short way the midpoint is as good as the integrals, whose difference would be mostly rounding. */
fn is_steep(segment: Segment, optics: Optics) -> bool {
  return PREINTEGRATED && abs(segment.back - segment.front) > optics.smoothWidth;
}

/** Emission alone. */
fn glow_of(segment: Segment, track: Track, optics: Optics) -> vec4f {
  var density: vec4f;
  if (is_steep(segment, optics)) {
    let cells = (segment.back - segment.front) * optics.table.nodesPerUnit;
    density = density_between(integral_to(optics, segment.front), integral_to(optics, segment.back), 1.0 / cells);
  } else {
    density = density_at(optics, 0.5 * (segment.front + segment.back), false);
  }
  return density * length_in_units(segment, track, optics);
}

fn absorbed(density: vec4f, length: f32) -> vec4f {
  return density * ((1.0 - exp(-density.a * length)) / (density.a + 1e-20));
}

/** Emission and absorption. A steep segment is taken in parts, so that its front hides its back. */
fn emission_of(segment: Segment, track: Track, optics: Optics, densityScale: f32) -> Emission {
  let length = densityScale * length_in_units(segment, track, optics);
  let change = segment.back - segment.front;
  if (!is_steep(segment, optics)) {
    let density = density_at(optics, segment.front + 0.5 * change, true);
    return Emission(absorbed(density, length), 0.5 * (segment.near + segment.far));
  }
  let share = 1.0 / lesser(ceil(0.25 * abs(change) / optics.smoothWidth), f32(MOST_PARTS));
  let perCell = 1.0 / (share * change * optics.table.nodesPerUnit);
  var front = integral_to(optics, segment.front);
  var light = vec4f(0.0);
  var moment = 0.0;
  for (var part = 0u; part < MOST_PARTS; part++) {
    let end = f32(part + 1u) * share;
    let back = integral_to(optics, segment.front + end * change);
    let gained = (1.0 - dot(light, ALPHA)) * absorbed(density_between(front, back, perCell), share * length);
    light += gained;
    moment += gained.a * (end - 0.5 * share);
    front = back;
    if (end > 0.999) {
      break;
    }
  }
  return Emission(light, mix(segment.near, segment.far, moment / (dot(light, ALPHA) + 1e-20)));
}
