// In place of skip-map.wgsl. It leaves the map's place among the textures free.

fn map_texel(address: vec3f) -> vec4f {
  return vec4f(0.0);
}
