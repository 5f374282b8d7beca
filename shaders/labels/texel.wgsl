// A label texel is the label's index plus its margin, a fraction. It is negative unless the whole cell
// from this voxel to the next on each axis has that label.

fn pack_label(index: f32, margin: f32, isUniformCell: bool) -> f32 {
  return select(-1.0, 1.0, isUniformCell) * (index + margin);
}

fn label_index(texel: f32) -> f32 {
  return floor(abs(texel));
}

fn label_indices(texels: vec4f) -> vec4f {
  return floor(abs(texels));
}

fn label_margins(texels: vec4f) -> vec4f {
  return fract(abs(texels));
}

fn is_uniform_cell_of(texel: f32, index: f32) -> bool {
  return floor(texel) == index;
}

// A compact texel has two bytes: the index, and the margin in 254ths, plus 128 in a uniform cell.

fn compact_label(texel: f32) -> u32 {
  return u32(label_index(texel)) | ((u32(round(254.0 * fract(abs(texel)))) + select(0u, 128u, texel > 0.0)) << 8u);
}

fn widened_label(compact: vec2f) -> f32 {
  let bytes = round(255.0 * compact);
  let isUniformCell = bytes.y >= 128.0;
  return pack_label(bytes.x, (bytes.y - select(0.0, 128.0, isUniformCell)) / 254.0, isUniformCell);
}

/** Of a texel of either kind: only a compact one has a second channel. */
fn stored_label_index(texel: vec4f) -> f32 {
  return select(label_index(texel.r), round(255.0 * texel.r), texel.g > 0.0);
}
