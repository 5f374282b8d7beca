// The min-max volume. Each range takes in one voxel around its block, as interpolation does.
// `Voxels` is the texture's type, which depends on how the voxels are stored.

@group(0) @binding(1) var voxels: Voxels;
@group(0) @binding(2) var<storage, read_write> ranges: array<vec2f>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let block = block_of(id);
  if (!is_in_grid(block)) {
    return;
  }
  let first = max(block * grid.blockSize, vec3u(1u)) - 1u;
  let last = min((block + 1u) * grid.blockSize, textureDimensions(voxels) - 1u);
  var low = HUGE;
  var high = -HUGE;
  for (var z = first.z; z <= last.z; z++) {
    for (var y = first.y; y <= last.y; y++) {
      for (var x = first.x; x <= last.x; x++) {
        let stored = f32(textureLoad(voxels, vec3u(x, y, z), 0).r);
        low = min(low, select(stored, HUGE, is_missing(stored)));
        high = max(high, stored);
      }
    }
  }
  let physical = ordered(low * grid.slope + grid.intercept, high * grid.slope + grid.intercept);
  ranges[index_of(block)] = select(vec2f(HUGE, -HUGE), physical, low <= high);
}
