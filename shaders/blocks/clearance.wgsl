// Turns flags into Chebyshev distances, one axis at a time (Deakin and Knackstedt 2020).

override AXIS: u32;
override LABELLED: bool;

/** Longer leaps would save rays less than they cost each time the transfer function changes. */
const MOST_CLEARANCE = 16.0;

@group(0) @binding(1) var<storage> before: array<Block>;
@group(0) @binding(2) var<storage, read_write> after: array<Block>;

/** The first pass takes flags. */
fn clearances_at(index: u32) -> vec2f {
  return vec2f(before[index].clearance, select(0.0, before[index].labelClearance, LABELLED)) * select(1.0, MOST_CLEARANCE, AXIS == 0u);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let block = block_of(id);
  if (!is_in_grid(block)) {
    return;
  }
  let index = grid.firstBlock + index_of(block);
  let pitch = index_of(vec3u(vec3u(AXIS) == vec3u(0u, 1u, 2u)));
  let room = vec2u(block[AXIS], grid.blockCount[AXIS] - 1u - block[AXIS]);
  var clearances = clearances_at(index);
  for (var reach = 1u; reach < u32(MOST_CLEARANCE); reach++) {
    let offsets = min(vec2u(reach), room) * pitch;
    let sides = vec4f(clearances_at(index - offsets.x), clearances_at(index + offsets.y));
    let nearest = vec2f(greater(f32(reach), lesser(sides.x, sides.z)), greater(f32(reach), lesser(sides.y, sides.w)));
    clearances = select(clearances, nearest, nearest < clearances);
    if (f32(reach + 1u) >= select(clearances.x, greater(clearances.x, clearances.y), LABELLED)) {
      break;
    }
  }
  after[index] = Block(before[index].range, clearances.x, select(0.0, clearances.y, LABELLED));
}
