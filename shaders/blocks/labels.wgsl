// Lists the labels that can win a vote anywhere in each block. The label map may have any grid.

@group(0) @binding(1) var texels: texture_3d<f32>;
@group(0) @binding(2) var<storage, read_write> blockLabels: array<vec4u>;

fn with_label(list: vec4u, label: u32) -> vec4u {
  if (any(list == vec4u(label))) {
    return list;
  }
  return select(vec4u(TOO_MANY_LABELS), vec4u(label, list.xyz), list.w == NO_LABEL);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let block = block_of(id);
  if (!is_in_grid(block)) {
    return;
  }
  var low = vec3f(HUGE);
  var high = vec3f(-HUGE);
  for (var index = 0u; index < 8u; index++) {
    let corner = vec3f((block + corner_of(index)) * grid.blockSize) - 0.5;
    let position = (grid.labelFromVoxel * vec4f(corner, 1.0)).xyz;
    low = min(low, position);
    high = max(high, position);
  }

  let end = vec3f(textureDimensions(texels)) - 1.0;
  var list = vec4u(NO_LABEL);
  if (any(low < vec3f(-0.505)) || any(high > end + 0.505)) {
    list = with_label(list, 0u);
  }
  let first = vec3u(clamp(floor(low), vec3f(0.0), end));
  let last = vec3u(clamp(ceil(high), vec3f(0.0), end));
  for (var z = first.z; z <= last.z; z++) {
    for (var y = first.y; y <= last.y; y++) {
      for (var x = first.x; x <= last.x; x++) {
        list = with_label(list, u32(stored_label_index(textureLoad(texels, vec3u(x, y, z), 0))));
      }
    }
  }
  blockLabels[index_of(block)] = list;
}
