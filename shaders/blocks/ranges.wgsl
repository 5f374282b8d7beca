// The min-max volume. Each range takes in one voxel around its block, as interpolation does.
// `stored_at` comes from the file for the way that the voxels are stored.

@group(0) @binding(1) var<storage, read_write> ranges: array<vec2f>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let block = block_of(id);
  if (!is_in_grid(block)) {
    return;
  }
  let perVoxel = 1.0 / vec3f(textureDimensions(voxels));
  let first = vec3f(block * grid.blockSize) - 1.0;
  let sides = grid.blockSize + 2u;
  let width = sides.x;
  let height = sides.y;
  let depth = sides.z;
  var low = HUGE;
  var high = -HUGE;
  for (var z = 0u; z < depth; z++) {
    for (var y = 0u; y < height; y++) {
      var voxel = first + vec3f(0.0, f32(y), f32(z));
      for (var x = 0u; x < width; x++) {
        let stored = stored_at(voxel, perVoxel);
        low = select(low, stored, (stored < low) & !is_missing(stored));
        high = greater(high, stored);
        voxel += vec3f(1.0, 0.0, 0.0);
      }
    }
  }
  let physical = ordered(low * grid.slope + grid.intercept, high * grid.slope + grid.intercept);
  ranges[index_of(block)] = select(vec2f(HUGE, -HUGE), physical, low <= high);
}
