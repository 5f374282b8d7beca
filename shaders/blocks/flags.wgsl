// Flags the blocks that a ray must look into. It may pass over those with one owner, which shows nothing there.
// Neighbours share their boundary, so a leap over such blocks never hides the end of a run.

/** Whether the values have several owners, and whether labels decide among them. */
override SHARED_OUT: bool;
override LABELLED: bool;
/** Whether any object hides what has a low gradient. */
override BY_GRADIENT: bool;

@group(0) @binding(2) var ranges: texture_3d<f32>;
@group(0) @binding(3) var<storage> blockLabels: array<vec4u>;
@group(0) @binding(4) var<storage> objects: array<Optics>;
@group(0) @binding(5) var<storage> gaps: array<vec2f>;
@group(0) @binding(6) var<storage> bands: array<Band>;
@group(0) @binding(7) var<storage> labels: array<Label>;
/** One layer for these flags, and one for the blocks that have several labels. */
@group(0) @binding(8) var<storage, read_write> flags: array<u32>;

const SEVERAL_OBJECTS = NO_OBJECT - 1u;

/** What an object never shows. */
struct Blindness {
  gaps: vec2u,
  leastGradient: f32,
}

fn blindness_of(object: u32) -> Blindness {
  return Blindness(objects[object].gaps, objects[object].leastGradient);
}

fn owner_of_range(label: u32, range: vec2f) -> u32 {
  var band = labels[grid.firstLabel + label].firstBand;
  while (range.x > bands[band].range.y) {
    band++;
  }
  return select(SEVERAL_OBJECTS, bands[band].object, contains(bands[band].range, range));
}

fn owner_of_block(list: vec4u, range: vec2f) -> u32 {
  var owner = SEVERAL_OBJECTS;
  var rest = list;
  for (var place = 0u; list.x != TOO_MANY_LABELS && place < 4u; place++) {
    let next = owner_of_range(rest.x, range);
    owner = select(SEVERAL_OBJECTS, next, (place == 0u) | (next == owner));
    rest = vec4u(rest.yzw, NO_LABEL);
    if (!LABELLED || rest.x == NO_LABEL) {
      break;
    }
  }
  return owner;
}

/** Central differences reach into the six neighbours. */
fn steepest_gradient(block: vec3f, own: vec2f, count: vec3f) -> f32 {
  var range = own;
  var axis = vec3f(1.0, 0.0, 0.0);
  for (var axes = 0u; axes < 3u; axes++) {
    let before = texel_at(ranges, nearestSampler, block - axis, 1.0 / count);
    let after = texel_at(ranges, nearestSampler, block + axis, 1.0 / count);
    range = widened(range, widened(before.xy, after.xy));
    axis = axis.zxy;
  }
  // Differences span two voxels, except at the volume's edge.
  let isAtEdge = any(block == vec3f(0.0)) | any(block + 2.0 >= count);
  return (range.y - range.x) * grid.gradientBound * select(0.5, 1.0, isAtEdge);
}

fn shows_nothing(blindness: Blindness, block: vec3f, range: vec2f, count: vec3f) -> bool {
  var isEmpty = BY_GRADIENT && steepest_gradient(block, range, count) <= blindness.leastGradient;
  for (var index = 0u; index < blindness.gaps.y; index++) {
    isEmpty |= contains(gaps[blindness.gaps.x + index], range);
  }
  return isEmpty;
}

@compute @workgroup_size(STRIPS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let strip = strip_of(id);
  let count = vec3f(grid.blockCount);
  var blindness = blindness_of(grid.firstObject);
  var words = vec2u(0u);
  var bit = 1u;
  for (var place = 0u; place < strip.length; place++) {
    let block = block_in(strip, place);
    let range = texel_at(ranges, nearestSampler, block, 1.0 / count).xy;
    var list = vec4u(0u, NO_LABEL, NO_LABEL, NO_LABEL);
    if (LABELLED) {
      list = blockLabels[strip.index + place];
    }
    var owner = 0u;
    if (SHARED_OUT) {
      owner = owner_of_block(list, range);
      blindness = blindness_of(select(0u, owner, owner < SEVERAL_OBJECTS));
    }
    let isHidden = (owner < SEVERAL_OBJECTS) & shows_nothing(blindness, block, range, count);
    let isEmpty = (range.x > range.y) | (owner == NO_OBJECT) | isHidden;
    words |= select(vec2u(0u), vec2u(bit), vec2(!isEmpty, list.y != NO_LABEL));
    bit += bit;
  }
  if (strip.length > 0u) {
    flags[strip.word] = words.x;
    flags[strip.word + 4u * count_of_rows()] = words.y;
  }
}
