// Gives each voxel of a label map a margin: how firmly its blurred neighbourhood agrees with it. Votes
// weighted by margin put a boundary where the blurred labels would, between the voxel centres, yet
// every centre keeps its own label and no label is invented.

@group(0) @binding(0) var<uniform> firstSlice: u32;
@group(0) @binding(1) var indices: texture_3d<u32>;
@group(0) @binding(2) var texels: texture_storage_3d<r32uint, write>;

const LEAST_MARGIN = 0.02;

fn index_at(voxel: vec3i) -> u32 {
  return textureLoad(indices, clamp(voxel, vec3i(0), vec3i(textureDimensions(indices)) - 1), 0).r;
}

/** The share of `own` under a 5 x 5 x 5 binomial kernel. */
fn share_of(own: u32, voxel: vec3i) -> f32 {
  var share = 0.0;
  for (var index = 0; index < 125; index++) {
    let offset = vec3i(index, index / 5, index / 25) % 5 - 2;
    let weights = select(select(vec3f(1.0), vec3f(4.0), abs(offset) == vec3i(1)), vec3f(6.0), offset == vec3i(0));
    share += select(0.0, weights.x * weights.y * weights.z, index_at(voxel + offset) == own);
  }
  return share / 4096.0;
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let voxel = vec3i(id + vec3u(0u, 0u, firstSlice));
  if (any(vec3u(voxel) >= textureDimensions(indices))) {
    return;
  }
  let own = index_at(voxel);
  var isUniformCell = true;
  var isDeepInside = true;
  for (var index = 0u; index < 8u; index++) {
    let corner = vec3i(corner_of(index));
    isUniformCell &= index_at(voxel + corner) == own;
    isDeepInside &= (index_at(voxel - corner) == own) & (index_at(voxel + 4 * corner - 2) == own);
  }
  var share = 1.0;
  if (!(isUniformCell && isDeepInside)) {
    share = share_of(own, voxel);
  }
  // A share well under a half marks a thin structure, which blurring would erase: it is held firmly too.
  let margin = max(abs(share - 0.5), LEAST_MARGIN);
  textureStore(texels, voxel, vec4u(pack_label(own, margin, isUniformCell)));
}
