// Block b holds the voxel positions from b * blockSize - 0.5 to (b + 1) * blockSize - 0.5.

@group(0) @binding(0) var<uniform> grid: BlockGrid;

/** In a block's list of labels: an unused place, and the mark of a list that ran out of places. */
const NO_LABEL = 0xffffffffu;
const TOO_MANY_LABELS = 0xfffffffeu;

fn block_of(id: vec3u) -> vec3u {
  return id + vec3u(0u, 0u, grid.firstSlice);
}

fn is_in_grid(block: vec3u) -> bool {
  return all(block < grid.blockCount);
}

fn index_of(block: vec3u) -> u32 {
  return flat_index(block, grid.blockCount);
}
