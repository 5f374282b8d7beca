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
