// From values to colour and opacity, through the tables that src/transfer/table.ts builds.

override PREINTEGRATED: bool;
/** Whether any object has a gradient factor. */
override GRADIENT_OPACITY: bool;

/** Entries in a row of `tables`. */
const ROW_LENGTH = 4096.0;

/** Whether any value is so large, like a fill value of 1e37, that its place in a table could overflow. */
override VAST_VALUES: bool;
const FURTHEST_NODE = 1e30;

/** A table's sections, in order. A density comes times (r, g, b, 1), and so does its running integral. */
const COLORS = 0.0;
const INTEGRALS = 1.0;
const DENSITIES = 2.0;

/** Keeps the logarithm of full opacity finite; MAX_EXTINCTION in table.ts is its counterpart. */
const LEAST_TRANSPARENCY = 2e-22;

/** What a segment or a run gives off. */
struct Emission {
  /** Premultiplied. */
  light: vec4f,
  /** Where along the ray that light comes from, on average. */
  at: f32,
}

fn node_position(table: Table, value: f32) -> f32 {
  let position = (value - table.origin) * table.nodesPerUnit;
  return select(position, bounded(position, -FURTHEST_NODE, FURTHEST_NODE), VAST_VALUES);
}

fn table_entry(table: Table, section: f32, node: f32) -> vec4f {
  let index = table.start + section * table.nodes + node;
  let row = floor(index * (1.0 / ROW_LENGTH));
  reads += 1.0;
  return textureSampleLevel(tables, nearestSampler, (vec2f(index - row * ROW_LENGTH, row) + 0.5) * vec2f(1.0 / ROW_LENGTH, table.perRow), 0.0);
}

fn look_up(table: Table, value: f32) -> vec4f {
  let position = bounded(node_position(table, value), 0.0, table.nodes - 2.0);
  let low = table_entry(table, COLORS, floor(position));
  return low + (table_entry(table, COLORS, floor(position) + 1.0) - low) * (position - floor(position));
}

fn extinction_of(opacity: f32) -> f32 {
  return -log(greater(1.0 - opacity, LEAST_TRANSPARENCY));
}

fn has_gradient_factor(optics: Optics) -> bool {
  return GRADIENT_OPACITY && optics.gradientTable.nodes > 0.0;
}

fn gradient_factor(optics: Optics, gradient: vec3f) -> f32 {
  if (!has_gradient_factor(optics)) {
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

/** Tables are constant past their ends, where the integrals therefore go on at a steady rate. */
fn integral_beyond(optics: Optics, nodes: vec2f) -> vec4f {
  let last = optics.table.nodes - 1.0;
  let below = lesser(nodes.y, 0.0) - lesser(nodes.x, 0.0);
  return optics.densityBelow * below + optics.densityAbove * (greater(nodes.y, last) - greater(nodes.x, last));
}

/** A segment's density: extinction if the object absorbs, else opacity. */
struct Density {
  mean: vec4f,
  /** The nodes nearest to its ends if it is steep, and the integral at the first. */
  isSteep: bool,
  nodes: vec2f,
  front: vec4f,
}

/**
 * From the integrals at the segment's ends (Engel et al. 2001). Over a short way their difference would be mostly
 * rounding, and the density in the middle is as good. Either takes two entries.
 */
fn density_of(segment: Segment, optics: Optics) -> Density {
  let table = optics.table;
  let ends = vec2f(node_position(table, segment.front), node_position(table, segment.back));
  let nearest = floor(ends + 0.5);
  let cells = nearest.y - nearest.x;
  let isSteep = PREINTEGRATED && abs(cells) > optics.smoothWidth * table.nodesPerUnit;
  let middle = 0.5 * (ends.x + ends.y);
  let nodes = select(floor(middle) + vec2f(0.0, 1.0), nearest, isSteep);
  let section = select(DENSITIES, INTEGRALS, isSteep);
  let front = table_entry(table, section, bounded(nodes.x, 0.0, table.nodes - 1.0));
  let back = table_entry(table, section, bounded(nodes.y, 0.0, table.nodes - 1.0));
  // A difference of integrals that is within rounding is none.
  let perCell = 1.0 / cells;
  let weights = select(vec3f(1.0, middle - floor(middle), 0.0), vec3f(0.0, perCell * step(3e-7 * back.a, abs(back.a - front.a)), perCell), isSteep);
  return Density(front * weights.x + (back - front) * weights.y + integral_beyond(optics, nearest) * weights.z, isSteep, nearest, front);
}

/** Emission alone. */
fn glow_of(segment: Segment, track: Track, optics: Optics) -> vec4f {
  return density_of(segment, optics).mean * length_in_units(segment, track, optics);
}

/** Emission and absorption. A steep and dense segment is taken in two parts, so that its front hides its back. */
fn emission_of(segment: Segment, track: Track, optics: Optics, densityScale: f32) -> Emission {
  let length = densityScale * length_in_units(segment, track, optics);
  let density = density_of(segment, optics);
  let depth = density.mean * length;
  // In proportion to the light that gets out.
  var tint = depth;
  var place = 0.5;
  if (density.isSteep & (depth.a > 1.0)) {
    // If the density rises evenly, the front part has a depth of one at most.
    let cells = density.nodes.y - density.nodes.x;
    let cut = density.nodes.x + floor(0.5 + cells * inverseSqrt(depth.a + 3.0));
    let integral = table_entry(optics.table, INTEGRALS, bounded(cut, 0.0, optics.table.nodes - 1.0));
    let near = (integral - density.front + integral_beyond(optics, vec2f(density.nodes.x, cut))) * (length / cells);
    let far = depth - near;
    // Roughly (e^n - 1) / n times f / (1 - e^-f), for the parts' depths n and f.
    tint = far + near * ((1.0 + near.a * (0.5 + 0.25 * near.a * near.a)) * (1.0 + 0.65 * far.a));
    place = 0.5 * ((cut - density.nodes.x) / cells + far.a / tint.a);
  }
  return Emission(tint * ((1.0 - exp(-depth.a)) / (tint.a + 1e-20)), mix(segment.near, segment.far, place));
}
