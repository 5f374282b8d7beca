@group(0) @binding(3) var voxels: texture_3d<f32>;

fn stored_at(voxel: vec3f, perVoxel: vec3f) -> f32 {
  return round(dot(texel_at(voxels, nearestSampler, voxel, perVoxel).rg, vec2f(255.0, 65280.0)));
}
