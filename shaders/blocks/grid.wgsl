// Block b reaches from the centre of voxel b * blockSize - 1 to that of voxel (b + 1) * blockSize - 1, so
// that no other voxel has a part in its values. It shares its outer voxels with its neighbours.

@group(0) @binding(0) var<uniform> grid: BlockGrid;
@group(0) @binding(1) var nearestSampler: sampler;

/** In a block's list of labels: an unused place, and the mark of a list that ran out of places. */
const NO_LABEL = 0xffffffffu;
const TOO_MANY_LABELS = 0xfffffffeu;

fn with_label(list: vec4u, label: u32) -> vec4u {
  let longer = select(vec4u(TOO_MANY_LABELS), vec4u(label, list.xyz), (list.w == NO_LABEL) & (label != TOO_MANY_LABELS));
  return select(longer, list, any(list == vec4u(label)) | (label == NO_LABEL));
}

/** The least and the largest of some values. */
fn widened(range: vec2f, other: vec2f) -> vec2f {
  return vec2f(lesser(range.x, other.x), greater(range.y, other.y));
}

/** A thread takes the blocks along x whose flags make one word, and a row has four words. */
const BLOCKS_PER_WORD = 32u;
const STRIPS_PER_GROUP = 32u;

/** A thread's blocks. */
struct Strip {
  first: vec3f,
  length: u32,
  /** Of its first block, among all blocks. */
  index: u32,
  /** Of its word, in a layer of flags. */
  word: u32,
}

/** Neighbouring threads take neighbouring rows, which are equally long. */
fn strip_of(id: vec3u) -> Strip {
  let first = vec3u(id.y * BLOCKS_PER_WORD, id.x, id.z + grid.firstSlice);
  let count = grid.blockCount;
  let length = select(0u, min(count.x - first.x, BLOCKS_PER_WORD), first.y < count.y);
  return Strip(vec3f(first), length, flat_index(first, count), id.y + 4u * (first.y + count.y * first.z));
}

fn block_in(strip: Strip, place: u32) -> vec3f {
  return strip.first + vec3f(f32(i32(place)), 0.0, 0.0);
}

/** In a layer of flags. */
fn count_of_rows() -> u32 {
  return grid.blockCount.y * grid.blockCount.z;
}
