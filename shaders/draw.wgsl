// Fills a part of the ray image.

@group(0) @binding(1) var image: texture_storage_2d<rgba16float, write>;

/**
 * A workgroup fills so many texels. Each four threads, which may run as one, go down two columns as a square of
 * neighbouring rays. A thread's eight texels share its reading of the uniforms.
 */
const GROUP = vec2u(32u, 16u);

@compute @workgroup_size(2u * GROUP.x)
fn main(@builtin(global_invocation_id) id: vec3u) {
  each_channel_prepare();
  let lens = lens_of_view();
  let firstPixel = view.firstPixel;
  let spacing = view.raySpacing;
  let side = f32(view.supersampling);
  let top = view.firstTexel + vec2u(id.x >> 1u, id.y * GROUP.y);
  var texel = top + vec2u(0u, id.x & 1u);
  let end = min(top + vec2u(1u, GROUP.y), view.endTexel);
  if (any(texel >= end)) {
    return;
  }
  var sum = vec4f(0.0);
  var index = 0.0;
  for (var round = 0u; round < ENDLESS; round++) {
    let row = floor((index + 0.5) / side);
    let within = (vec2f(index - row * side, row) + 0.5) / side - 0.5;
    let light = look_along(ray_through(lens, firstPixel + vec2f(texel) * spacing + within)).light;
    sum += select(light, vec4f(1.0), light > vec4f(1.0));
    index += 1.0;
    if (index >= side * side) {
      textureStore(image, texel, sum / index);
      texel += vec2u(0u, 2u);
      sum = vec4f(0.0);
      index = 0.0;
    }
    if (texel.y >= end.y) {
      break;
    }
  }
}
