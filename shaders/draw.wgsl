// Fills a part of the ray image.

@group(0) @binding(1) var image: texture_storage_2d<rgba16float, write>;

/** A workgroup fills this tile, four texels to a thread, which share its reading of the uniforms. */
const TILE = vec2u(64u, 4u);
const GROUP_WIDTH = 16u;

@compute @workgroup_size(GROUP_WIDTH, TILE.y)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) thread: vec3u) {
  each_channel_prepare();
  let lens = lens_of_view();
  let firstPixel = view.firstPixel;
  let spacing = view.raySpacing;
  let side = f32(view.supersampling);
  let corner = group.xy * TILE + view.firstTexel;
  let end = min(corner + TILE, view.endTexel);

  var texel = corner + thread.xy;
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
      texel += vec2u(GROUP_WIDTH, 0u);
      sum = vec4f(0.0);
      index = 0.0;
    }
    if (texel.x >= end.x) {
      break;
    }
  }
}
