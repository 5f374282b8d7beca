// Gives each voxel of a label map a margin: how firmly its blurred neighbourhood agrees with it. Votes
// weighted by margin put a boundary where the blurred labels would, between the voxel centres, yet
// every centre keeps its own label and no label is invented.

override COMPACT: bool;

struct Slab {
  firstSlice: u32,
  /** Of the whole map. */
  lastSlice: u32,
  wordsPerRow: u32,
}

@group(0) @binding(0) var<uniform> slab: Slab;
/** Low byte, high byte. It holds the slices in and around the slab, and repeats along z. */
@group(0) @binding(1) var indices: texture_3d<f32>;
/** The slab's texels, one to a word, or two if they are compact. */
@group(0) @binding(2) var<storage, read_write> words: array<u32>;
@group(0) @binding(3) var nearestSampler: sampler;

const LEAST_MARGIN = 0.02;

fn index_at(voxel: vec3f, perVoxel: vec3f) -> f32 {
  let inside = vec3f(voxel.xy, bounded(voxel.z, 0.0, f32(slab.lastSlice)));
  return dot(round(255.0 * texel_at(indices, nearestSampler, inside, perVoxel).rg), vec2f(1.0, 256.0));
}

/** The share of `own` under a 5 x 5 x 5 binomial kernel. */
fn share_of(own: f32, voxel: vec3f, perVoxel: vec3f) -> f32 {
  var share = 0.0;
  for (var index = 0u; index < 125u; index++) {
    let counts = floor((f32(index) + 0.5) / vec3f(1.0, 5.0, 25.0));
    let offset = counts - 5.0 * vec3f(counts.yz, 0.0) - 2.0;
    let weights = select(select(vec3f(1.0), vec3f(4.0), abs(offset) == vec3f(1.0)), vec3f(6.0), offset == vec3f(0.0));
    share += select(0.0, weights.x * weights.y * weights.z, index_at(voxel + offset, perVoxel) == own);
  }
  return share / 4096.0;
}

fn texel_of(voxel: vec3f, perVoxel: vec3f) -> f32 {
  let own = index_at(voxel, perVoxel);
  var isUniformCell = true;
  var isDeepInside = true;
  for (var index = 0u; index < 8u; index++) {
    let corner = vec3f(corner_of(index));
    isUniformCell &= index_at(voxel + corner, perVoxel) == own;
    isDeepInside &= (index_at(voxel - corner, perVoxel) == own) & (index_at(voxel + 4.0 * corner - 2.0, perVoxel) == own);
  }
  var share = 1.0;
  if (!(isUniformCell & isDeepInside)) {
    share = share_of(own, voxel, perVoxel);
  }
  // A share well under a half marks a thin structure, which blurring would erase: it is held firmly too.
  let margin = max(abs(share - 0.5), LEAST_MARGIN);
  return pack_label(own, margin, isUniformCell);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = textureDimensions(indices);
  let texelsPerWord = select(1u, 2u, COMPACT);
  let first = vec3u(id.x * texelsPerWord, id.y, slab.firstSlice + id.z);
  if (any(first.xy >= size.xy)) {
    return;
  }
  var word = 0u;
  for (var step = 0u; step < texelsPerWord; step++) {
    let texel = texel_of(vec3f(first + vec3u(step, 0u, 0u)), 1.0 / vec3f(size));
    word |= select(bitcast<u32>(texel), compact_label(texel) << (16u * step), COMPACT);
  }
  words[id.x + slab.wordsPerRow * (id.y + size.y * id.z)] = word;
}
