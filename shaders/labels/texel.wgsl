// A label texel holds the label's index in bits 0 to 15, its margin in bits 16 to 30, and in bit 31
// whether the whole cell from this voxel to the next on each axis has that label.

const MARGIN_STEPS = 32767.0;
const UNIFORM_CELL = 0x80000000u;

fn pack_label(index: u32, margin: f32, isUniformCell: bool) -> u32 {
  return index | (u32(margin * MARGIN_STEPS) << 16u) | select(0u, UNIFORM_CELL, isUniformCell);
}

fn label_index(texel: u32) -> u32 {
  return texel & 0xffffu;
}

fn label_margin(texel: u32) -> f32 {
  return f32((texel & ~UNIFORM_CELL) >> 16u) / MARGIN_STEPS;
}
