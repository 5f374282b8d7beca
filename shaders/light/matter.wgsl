// Finds how much light each cell stops, from the ray caster's own textures and tables. Eye space has its
// origin at the corner of the cells.

@group(0) @binding(1) var<storage, read_write> cells: array<u32>;
@group(0) @binding(2) var<uniform> job: LightPass;

/** Whether any object stops light by its opacity, and whether any does so at its iso values. */
override HAS_CLOUDS: bool;
override HAS_SHEETS: bool;

/** A thread does this many cells along y, which share its reading of the uniforms. */
const RUN_LENGTH = 32u;

/** Samples lie on a lattice with a different place for each along every axis, which a thin plate cannot slip through. */
const LATTICE = vec3f(1.0, 2.0, 4.0);

/** Copies of the uniforms, so that the loops read none. */
struct Rules {
  cell: f32,
  samples: f32,
  solidDepth: f32,
  /** In cells. */
  diagonal: f32,
  cutaway: f32,
}

fn is_kept(point: vec3f) -> bool {
  var isKept = true;
  if (CLIPPED) {
    for (var index = 0u; index < view.clipPlaneCount; index++) {
      isKept &= dot(view.clipPlanes[index], vec4f(point, 1.0)) >= 0.0;
    }
  }
  if (CROPPED) {
    let region = vec3u(point >= view.cropMin) + vec3u(point > view.cropMax);
    isKept &= ((view.cropRegions >> flat_index(region, vec3u(3u))) & 1u) == 1u;
  }
  return isKept;
}

/** `centre` and `half` its size are in texture coordinates. */
fn is_cell_empty(centre: vec3f, half: vec3f, facts: Channel, quiet: vec2f) -> bool {
  var isEmpty = largest(abs(centre - 0.5) - half) > 0.5;
  if (SKIPPING) {
    let middle = in_blocks(centre, facts);
    let block = floor(in_blocks(lesser3(greater3(centre, vec3f(0.0)), vec3f(1.0)), facts));
    let reach = ceil(largest(abs(middle - block - 0.5) + half * facts.blocksAcross) - 0.5);
    isEmpty |= clearance_at(facts.firstMapTexel + block * facts.perMapTexel, quiet) > reach;
  }
  return isEmpty;
}

/** A sheet counts as a cell thick. */
fn depth_of_sheets(object: u32, value: f32, changePerCell: f32, opacity: f32) -> f32 {
  let list = objects[object].surfaces;
  var depth = 0.0;
  for (var index = list.x; index < list.x + list.y; index++) {
    let isOnSheet = abs(value - surfaces[index].level) < 0.5 * changePerCell;
    depth += select(0.0, extinction_of(surfaces[index].color.a * opacity), isOnSheet);
  }
  return depth;
}

/** The optical depth of a cell, were it all like one point. */
fn depth_of_object(object: u32, optics: Optics, value: f32, gradient: vec3f, rules: Rules) -> f32 {
  // What a cutaway removes must not leave what it uncovers in the dark.
  let opacity = optics.opacity * select(1.0, 1.0 - rules.cutaway, optics.importance + 1u < IMPORTANCE_RANKS);
  let factor = gradient_factor(optics, gradient);
  var depth = select(0.0, rules.solidDepth, (optics.mode == MODE_FIRST_HIT) & (value > optics.quiet.y));
  if (HAS_CLOUDS) {
    let extinction = extinction_of(look_up(optics.table, value).a * factor) * rules.cell / optics.unitDistance;
    depth = select(depth, extinction, (optics.mode == MODE_COMPOSITE) | (optics.mode == MODE_MIDA));
  }
  // However dense a see-through object is, it takes about a quarter of the scene to reach its opacity.
  depth = lesser(depth * opacity, 4.0 * opacity / ((1.0 - opacity) * rules.diagonal + 1e-9));
  if (HAS_SHEETS && optics.mode == MODE_ISOSURFACE) {
    depth = depth_of_sheets(object, value, rules.cell * length(gradient), opacity * factor);
  }
  return lesser(depth, rules.solidDepth);
}

/** A track that stays at one point. */
fn track_at(point: vec3f, channel: u32, facts: Channel) -> Track {
  return track_of(Ray(point, vec3f(0.0), 1.0), channel, facts, Shading());
}

struct Sample {
  point: vec3f,
  value: f32,
}

fn sample_in_cell(corner: vec3f, index: f32, channel: u32, facts: Channel, rules: Rules) -> Sample {
  let point = corner + rules.cell * fract((index * LATTICE + 0.5) / rules.samples);
  return Sample(point, value_at(track_at(point, channel, facts), 0.0));
}

fn owner_at(track: Track, value: f32) -> Owner {
  if (!TWO_LEVEL) {
    return Owner(0.0, ALL_VALUES, track.facts.firstObject);
  }
  var label = 0.0;
  if (has_labels(track.channel)) {
    label = label_at(track, 0.0);
  }
  return owner_of(track, label, value, false);
}

fn surely_owns(owner: Owner, track: Track, value: f32) -> bool {
  return !TWO_LEVEL || (contains(owner.values, vec2f(value)) & (!has_labels(track.channel) || is_surely_label(track, 0.0, owner.label)));
}

fn depth_of_cell(corner: vec3f, channel: u32, facts: Channel, only: Optics, rules: Rules) -> f32 {
  var gradient = vec3f(0.0);
  if (GRADIENT_OPACITY || HAS_SHEETS) {
    gradient = gradient_at(track_at(corner + 0.5 * rules.cell, channel, facts), 0.0);
  }
  var sum = 0.0;
  var taken = 0.0;
  var sample = sample_in_cell(corner, taken, channel, facts, rules);
  // Finding an owner is dear, so it serves for as many samples as it can.
  for (var owners = 0u; owners < ENDLESS; owners++) {
    let owner = owner_at(track_at(sample.point, channel, facts), sample.value);
    let object = select(0u, owner.object, owner.object != NO_OBJECT);
    var optics = only;
    if (TWO_LEVEL) {
      optics = objects[object];
    }
    for (var samples = 0u; samples < ENDLESS; samples++) {
      let isInside = largest(abs(track_at(sample.point, channel, facts).origin - 0.5)) <= 0.5;
      let isThere = isInside & (object == owner.object) & is_kept(sample.point) & !(MASKED && is_missing(sample.value));
      sum += select(0.0, depth_of_object(object, optics, sample.value, gradient, rules), isThere);
      taken += 1.0;
      sample = sample_in_cell(corner, taken, channel, facts, rules);
      if ((taken >= rules.samples) | !surely_owns(owner, track_at(sample.point, channel, facts), sample.value)) {
        break;
      }
    }
    if (!TWO_LEVEL || taken >= rules.samples) {
      break;
    }
  }
  return sum / rules.samples;
}

fn add_matter(channel: u32, first: vec3u, rules: Rules) {
  let facts = view.channels[channel];
  let only = view.firstObjects[channel];
  let size = job.size;
  let end = min(first.y + RUN_LENGTH, size.y);
  let axes = facts.pointFromEye;
  let half = 0.5 * rules.cell * (abs(axes[0].xyz) + abs(axes[1].xyz) + abs(axes[2].xyz));
  var cell = first;
  for (var filled = 0u; filled < RUN_LENGTH; filled++) {
    // Threads wait with their cells, and then sample together.
    for (var passed = 0u; passed < RUN_LENGTH; passed++) {
      let centre = axes * vec4f((vec3f(cell) + 0.5) * rules.cell, 1.0);
      if ((cell.y >= end) | !is_cell_empty(centre.xyz, half, facts, select(only.quiet, NO_VALUES, TWO_LEVEL))) {
        break;
      }
      cell += vec3u(0u, 1u, 0u);
    }
    if (cell.y >= end) {
      break;
    }
    cells[flat_index(cell, size)] += depth_in_units(depth_of_cell(vec3f(cell) * rules.cell, channel, facts, only, rules));
    cell += vec3u(0u, 1u, 0u);
  }
}

@compute @workgroup_size(16)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let first = vec3u(id.x, id.y * RUN_LENGTH, id.z + job.firstSlice);
  let rules = Rules(job.cell, job.samples, job.solidDepth, length(vec3f(job.size)), view.cutaway);
  if (first.x < job.size.x) {
    each_channel_add_matter(first, rules);
  }
}
