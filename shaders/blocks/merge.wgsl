// What the blocks of a coarse grid hold, from those of a fine one: `grid.reach` of these a side make one of those.

override LABELLED: bool;

@group(0) @binding(2) var fineRanges: texture_3d<f32>;
@group(0) @binding(3) var<storage> fineLabels: array<vec4u>;
@group(0) @binding(4) var ranges: texture_storage_3d<rg32float, write>;
@group(0) @binding(5) var<storage, read_write> blockLabels: array<vec4u>;

@compute @workgroup_size(STRIPS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let strip = strip_of(id);
  let count = textureDimensions(fineRanges);
  let side = grid.reach;
  for (var place = 0u; place < strip.length; place++) {
    let first = vec3u(block_in(strip, place)) * side;
    var range = vec2f(HUGE, -HUGE);
    var list = vec4u(NO_LABEL);
    for (var z = 0u; z < side; z++) {
      for (var y = 0u; y < side; y++) {
        for (var x = 0u; x < side; x++) {
          let fine = min(first + vec3u(x, y, z), count - 1u);
          range = widened(range, texel_at(fineRanges, nearestSampler, vec3f(vec3i(fine)), 1.0 / vec3f(count)).xy);
          if (LABELLED) {
            let more = fineLabels[flat_index(fine, count)];
            list = with_label(with_label(with_label(with_label(list, more.x), more.y), more.z), more.w);
          }
        }
      }
    }
    textureStore(ranges, vec3i(block_in(strip, place)), vec4f(range, 0.0, 0.0));
    if (LABELLED) {
      blockLabels[strip.index + place] = list;
    }
  }
}
