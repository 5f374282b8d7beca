// Spreads each flag to the blocks around it, a whole row at a time. The flags come as rings: ring 0 has the
// flags themselves, and each further one is set wherever a flag is within its radius.

@group(0) @binding(2) var<storage, read_write> rows: array<vec4u>;

fn spread_along(row: vec4u, reach: u32) -> vec4u {
  let forth = (row << vec4u(reach)) | (vec4u(0u, row.xyz) >> vec4u(BLOCKS_PER_WORD - reach));
  let back = (row >> vec4u(reach)) | (vec4u(row.yzw, 0u) << vec4u(BLOCKS_PER_WORD - reach));
  return row | forth | back;
}

/** Fills ring `grid.ring` from the one before, `grid.reach` blocks further out. */
@compute @workgroup_size(STRIPS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let count = vec2i(grid.blockCount.yz);
  let place = vec2i(id.xz);
  let reach = grid.reach;
  let ringSize = 2u * count_of_rows();
  let first = (grid.ring - 1u) * ringSize + id.y * count_of_rows();
  var row = vec4u(0u);
  for (var z = -1; z <= 1; z++) {
    for (var y = -1; y <= 1; y++) {
      let other = clamp(place + vec2i(y, z) * i32(reach), vec2i(0), count - 1);
      row |= rows[first + u32(other.x + count.x * other.y)];
    }
  }
  if (place.x < count.x) {
    rows[first + ringSize + u32(place.x + count.x * place.y)] = spread_along(row, reach);
  }
}
