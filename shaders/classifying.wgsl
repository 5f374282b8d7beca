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

/** Of the entry of `tables` with this index. */
fn place_of_entry(index: f32, table: Table) -> vec2f {
  let row = floor(index * (1.0 / ROW_LENGTH));
  return (vec2f(index - row * ROW_LENGTH, row) + 0.5) * vec2f(1.0 / (ROW_LENGTH + 1.0), table.perRow);
}

fn look_up(table: Table, value: f32) -> vec4f {
  let position = bounded(node_position(table, value), 0.0, table.nodes - 1.0);
  let fraction = position - floor(position);
  let place = place_of_entry(table.start + floor(position), table);
  let next = vec2f(1.0 / (ROW_LENGTH + 1.0), 0.0);
  reads += select(2.0, 1.0, FILTERS_FLOATS);
  if (FILTERS_FLOATS) {
    return textureSampleLevel(tables, tableSampler, place + fraction * next, 0.0);
  }
  let low = textureSampleLevel(tables, tableSampler, place, 0.0);
  return low + (textureSampleLevel(tables, tableSampler, place + next, 0.0) - low) * fraction;
}

/** Tables are constant past their ends, where the integrals therefore go on at a steady rate. */
fn integral_to(optics: Optics, node: f32) -> vec4f {
  let table = optics.table;
  let inside = bounded(node, 0.0, table.nodes - 1.0);
  let beyond = select(optics.densityAbove, optics.densityBelow, node < 0.0) * (node - inside);
  reads += 1.0;
  return textureSampleLevel(tables, nearestSampler, place_of_entry(table.start + table.nodes + inside, table), 0.0) + beyond;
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

/** The nodes nearest to the segment's ends. */
fn nodes_of(segment: Segment, table: Table) -> vec2f {
  return floor(vec2f(node_position(table, segment.front), node_position(table, segment.back)) + 0.5);
}

/** Over a short way the midpoint is as good as the integrals, whose difference would be mostly rounding. */
fn is_steep(nodes: vec2f, optics: Optics) -> bool {
  return PREINTEGRATED && abs(nodes.y - nodes.x) > optics.smoothWidth * optics.table.nodesPerUnit;
}

/** Emission alone. */
fn glow_of(segment: Segment, track: Track, optics: Optics) -> vec4f {
  var density: vec4f;
  let nodes = nodes_of(segment, optics.table);
  if (is_steep(nodes, optics)) {
    density = density_between(integral_to(optics, nodes.x), integral_to(optics, nodes.y), 1.0 / (nodes.y - nodes.x));
  } else {
    density = density_at(optics, 0.5 * (segment.front + segment.back), false);
  }
  return density * length_in_units(segment, track, optics);
}

/** The share of the light that gets out of a layer with this optical depth. */
fn escaping(depth: f32) -> f32 {
  return (1.0 - exp(-depth)) / (depth + 1e-20);
}

/** Emission and absorption. A steep and dense segment is taken in two parts, so that its front hides its back. */
fn emission_of(segment: Segment, track: Track, optics: Optics, densityScale: f32) -> Emission {
  let length = densityScale * length_in_units(segment, track, optics);
  // Optical depths, times (r, g, b, 1).
  var near: vec4f;
  var far = vec4f(0.0);
  var share = 1.0;
  let nodes = nodes_of(segment, optics.table);
  if (is_steep(nodes, optics)) {
    let cells = nodes.y - nodes.x;
    let perCell = length / cells;
    let front = integral_to(optics, nodes.x);
    let back = integral_to(optics, nodes.y);
    let depth = (back.a - front.a) * perCell;
    var middle = back;
    if (depth > 1.0) {
      // If the density rises evenly, the front part has a depth of one at most.
      let cut = floor(0.5 + cells * inverseSqrt(depth + 3.0));
      middle = integral_to(optics, nodes.x + cut);
      share = cut / cells;
    }
    near = density_between(front, middle, perCell);
    far = density_between(middle, back, perCell);
  } else {
    near = density_at(optics, 0.5 * (segment.front + segment.back), true) * length;
  }
  // The share of the light that comes from the far part. For a place, a rough exponential will do.
  let rough = near.a * (1.0 + 0.5 * (near.a + far.a)) * (1.0 + 0.5 * near.a * near.a);
  let place = 0.5 * (share + far.a / (far.a + rough + 1e-20));
  let nearLight = near * escaping(near.a);
  let light = nearLight + far * (escaping(far.a) * (1.0 - nearLight.a));
  return Emission(light, mix(segment.near, segment.far, place));
}
