@group(0) @binding(3) var voxels: texture_3d<f32>;

fn stored_at(voxel: vec3f, perVoxel: vec3f) -> f32 {
  return texel_at(voxels, nearestSampler, voxel, perVoxel).r;
}
