@group(1) @binding(8) var skipMap: texture_3d<f32>;

fn map_texel(place: vec3f, perTexel: vec3f) -> vec4f {
  return texel_at(skipMap, nearestSampler, place, perTexel);
}
