// Fills rows of the ray image.

@group(0) @binding(1) var image: texture_storage_2d<rgba16float, write>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let texel = vec2u(id.x, id.y + view.rows.x);
  if (texel.x >= view.imageWidth || texel.y >= view.rows.y) {
    return;
  }
  let side = view.supersampling;
  var sum = vec4f(0.0);
  let rays = side * side;
  for (var index = 0u; index < rays; index++) {
    let row = floor((f32(index) + 0.5) / f32(side));
    let within = (vec2f(f32(index) - row * f32(side), row) + 0.5) / f32(side) - 0.5;
    let ray = ray_through(view.firstPixel + vec2f(texel) * view.raySpacing + within);
    sum += saturate(finished_light(cast_ray(ray)));
  }
  textureStore(image, texel, sum / f32(rays));
}
