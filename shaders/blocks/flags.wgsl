// Flags, with a clearance of one, the blocks that a ray may pass over: those with one owner, which shows nothing there.
// Neighbours share their boundary, so a leap over such blocks never hides the end of a run.

override LABELLED: bool;
/** Whether any object hides what has a low gradient. */
override BY_GRADIENT: bool;

@group(0) @binding(1) var<storage> ranges: array<vec2f>;
@group(0) @binding(2) var<storage> blockLabels: array<vec4u>;
@group(0) @binding(3) var<storage> objects: array<Optics>;
@group(0) @binding(4) var<storage> gaps: array<vec2f>;
@group(0) @binding(5) var<storage> bands: array<Band>;
@group(0) @binding(6) var<storage> labels: array<Label>;
@group(0) @binding(7) var<storage, read_write> blocks: array<Block>;

const SEVERAL_OBJECTS = NO_OBJECT - 1u;

fn owner_of_range(label: u32, range: vec2f) -> u32 {
  var band = labels[grid.firstLabel + label].firstBand;
  while (range.x > bands[band].range.y) {
    band++;
  }
  return select(SEVERAL_OBJECTS, bands[band].object, contains(bands[band].range, range));
}

fn owner_of_block(list: vec4u, range: vec2f) -> u32 {
  if (list.x == TOO_MANY_LABELS) {
    return SEVERAL_OBJECTS;
  }
  var owner = owner_of_range(list.x, range);
  for (var place = 1u; LABELLED && place < 4u && list[place] != NO_LABEL; place++) {
    owner = select(SEVERAL_OBJECTS, owner, owner_of_range(list[place], range) == owner);
  }
  return owner;
}

/** Central differences reach into the six neighbours. */
fn steepest_gradient(block: vec3u) -> f32 {
  var range = ranges[index_of(block)];
  for (var index = 0u; index < 6u; index++) {
    let offset = vec3i(vec3u(index / 2u) == vec3u(0u, 1u, 2u)) * (i32(index % 2u) * 2 - 1);
    let other = ranges[index_of(vec3u(clamp(vec3i(block) + offset, vec3i(0), vec3i(grid.blockCount) - 1)))];
    range = vec2f(min(range.x, other.x), max(range.y, other.y));
  }
  // Differences span two voxels, except at the volume's edge.
  let isAtEdge = any(block == vec3u(0u)) || any(block + 2u >= grid.blockCount);
  return (range.y - range.x) * grid.gradientBound * select(0.5, 1.0, isAtEdge);
}

fn shows_nothing(object: u32, block: vec3u, range: vec2f) -> bool {
  if (object >= SEVERAL_OBJECTS) {
    return object == NO_OBJECT;
  }
  var isEmpty = BY_GRADIENT && steepest_gradient(block) <= objects[object].leastGradient;
  let list = objects[object].gaps;
  for (var index = 0u; index < list.y; index++) {
    isEmpty |= contains(gaps[list.x + index], range);
  }
  return isEmpty;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let block = block_of(id);
  if (!is_in_grid(block)) {
    return;
  }
  let range = ranges[index_of(block)];
  var list = vec4u(0u, NO_LABEL, NO_LABEL, NO_LABEL);
  if (LABELLED) {
    list = blockLabels[index_of(block)];
  }
  let isEmpty = range.x > range.y || shows_nothing(owner_of_block(list, range), block, range);
  blocks[grid.firstBlock + index_of(block)] = Block(range, f32(isEmpty), f32(list.y == NO_LABEL));
}
