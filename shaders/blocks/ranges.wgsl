// The min-max volume. `stored_at` comes from the file for the way that the voxels are stored.

@group(0) @binding(2) var ranges: texture_storage_3d<rg32float, write>;

/** Of the voxels of a block that have one x. */
fn range_of_plane(first: vec3f, sides: vec3u, perVoxel: vec3f) -> vec2f {
  var range = vec2f(HUGE, -HUGE);
  for (var z = 0u; z <= sides.z; z++) {
    for (var y = 0u; y <= sides.y; y++) {
      let stored = stored_at(first + vec3f(0.0, f32(i32(y)), f32(i32(z))), perVoxel);
      range = widened(range, vec2f(select(stored, HUGE, is_missing(stored)), stored));
    }
  }
  return range;
}

@compute @workgroup_size(STRIPS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let strip = strip_of(id);
  let perVoxel = 1.0 / vec3f(textureDimensions(voxels));
  let sides = grid.blockSize;
  let scale = vec2f(grid.slope, grid.intercept);
  var voxel = strip.first * vec3f(sides) - 1.0;
  var plane = range_of_plane(voxel, sides, perVoxel);
  for (var place = 0u; place < strip.length; place++) {
    var range = plane;
    for (var x = 0u; x < sides.x; x++) {
      voxel += vec3f(1.0, 0.0, 0.0);
      plane = range_of_plane(voxel, sides, perVoxel);
      range = widened(range, plane);
    }
    let physical = ordered(range.x * scale.x + scale.y, range.y * scale.x + scale.y);
    textureStore(ranges, vec3i(block_in(strip, place)), vec4f(select(range, physical, range.x <= range.y), 0.0, 0.0));
  }
}
