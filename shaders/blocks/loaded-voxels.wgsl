// For textures that cannot be sampled. `Texel` is u32 or f32.

@group(0) @binding(3) var voxels: texture_3d<Texel>;

fn stored_at(voxel: vec3f, perVoxel: vec3f) -> f32 {
  return f32(textureLoad(voxels, clamp(vec3i(voxel), vec3i(0), vec3i(textureDimensions(voxels)) - 1), 0).r);
}
