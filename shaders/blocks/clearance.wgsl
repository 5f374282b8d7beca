// Turns flags into Chebyshev distances, one axis at a time (Deakin and Knackstedt 2020).

override AXIS: u32;

/** Longer leaps would save rays less than they cost each time the transfer function changes. */
const MOST_CLEARANCE = 16.0;

@group(0) @binding(1) var<storage> before: array<Block>;
@group(0) @binding(2) var<storage, read_write> after: array<Block>;

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let block = block_of(id);
  if (!is_in_grid(block)) {
    return;
  }
  let index = grid.firstBlock + index_of(block);
  let pitch = index_of(vec3u(vec3u(AXIS) == vec3u(0u, 1u, 2u)));
  let room = vec2u(block[AXIS], grid.blockCount[AXIS] - 1u - block[AXIS]);
  var clearance = lesser(before[index].clearance, MOST_CLEARANCE);
  for (var reach = 1u; reach < u32(MOST_CLEARANCE); reach++) {
    let offsets = min(vec2u(reach), room) * pitch;
    let nearest = lesser(before[index - offsets.x].clearance, before[index + offsets.y].clearance);
    clearance = lesser(clearance, greater(f32(reach), nearest));
    if (f32(reach + 1u) >= clearance) {
      break;
    }
  }
  after[index] = Block(before[index].range, clearance);
}
