// The skip map of the modes that seek an extreme: the largest value within 0, 1, 3 and 7 blocks. It grows by one
// radius and along one axis at a time.

/** 1 or -1 to start from the ranges' largest values or their negated least ones; 0 to go on from peaks. */
override SIGN: f32;

@group(0) @binding(2) var before: texture_3d<f32>;
@group(0) @binding(3) var after: texture_storage_3d<rgba32float, write>;

fn peaks_at(block: vec3f, perTexel: vec3f) -> vec4f {
  let texel = texel_at(before, nearestSampler, block, perTexel);
  return select(vec4f(select(-texel.x, texel.y, SIGN > 0.0)), texel, SIGN == 0.0);
}

@compute @workgroup_size(STRIPS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let strip = strip_of(id);
  let perTexel = 1.0 / vec3f(textureDimensions(before));
  let last = vec3f(grid.blockCount) - 1.0;
  let reach = f32(grid.reach) * vec3f(vec3u(grid.axis) == vec3u(0u, 1u, 2u));
  let grows = vec4u(0u, 1u, 2u, 3u) >= vec4u(grid.ring);
  let offset = vec3f(0.0, 0.0, grid.mapSlice);
  let source = offset * f32(SIGN == 0.0);
  for (var place = 0u; place < strip.length; place++) {
    let block = block_in(strip, place);
    let own = peaks_at(block + source, perTexel);
    let low = peaks_at(greater3(block - reach, vec3f(0.0)) + source, perTexel);
    let high = peaks_at(lesser3(block + reach, last) + source, perTexel);
    let sides = select(low, high, high > low);
    textureStore(after, vec3i(block + offset), select(own, sides, grows & (sides > own)));
  }
}
