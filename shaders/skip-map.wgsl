@group(1) @binding(7) var skipMap: texture_3d<f32>;

fn map_texel(address: vec3f) -> vec4f {
  reads += 1.0;
  return textureSampleLevel(skipMap, nearestSampler, address, 0.0);
}
