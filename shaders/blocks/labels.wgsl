// Lists the labels that can win a vote anywhere in each block. The label map may have any grid.

@group(0) @binding(2) var texels: texture_3d<f32>;
@group(0) @binding(3) var<storage, read_write> blockLabels: array<vec4u>;

/** In label voxels. On the same grid a block's faces lie on voxel centres, and rounding must not take in the next. */
const ROUNDING = 1e-3;

fn labels_between(low: vec3f, high: vec3f, size: vec3f) -> vec4u {
  let end = size - 1.0;
  let isPastMap = any(low < vec3f(-0.505)) | any(high > end + 0.505);
  var list = vec4u(select(NO_LABEL, 0u, isPastMap), NO_LABEL, NO_LABEL, NO_LABEL);
  let first = clamp(floor(low + ROUNDING), vec3f(0.0), end);
  let sides = vec3u(clamp(ceil(high - ROUNDING), first, end) - first);
  for (var z = 0u; z <= sides.z; z++) {
    for (var y = 0u; y <= sides.y; y++) {
      for (var x = 0u; x <= sides.x; x++) {
        let texel = texel_at(texels, nearestSampler, first + vec3f(vec3i(vec3u(x, y, z))), 1.0 / size);
        list = with_label(list, as_index(stored_label_index(texel)));
      }
    }
  }
  return list;
}

@compute @workgroup_size(STRIPS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let strip = strip_of(id);
  let size = vec3f(textureDimensions(texels));
  let axes = grid.labelFromVoxel;
  let sides = vec3f(grid.blockSize);
  let end = grid.size - 0.5;
  for (var place = 0u; place < strip.length; place++) {
    let block = block_in(strip, place);
    let first = greater3(block * sides - 1.0, vec3f(-0.5));
    let last = lesser3((block + 1.0) * sides - 1.0, end);
    let centre = (axes * vec4f(0.5 * (first + last), 1.0)).xyz;
    let half = mat3x3f(abs(axes[0].xyz), abs(axes[1].xyz), abs(axes[2].xyz)) * (0.5 * (last - first));
    blockLabels[strip.index + place] = labels_between(centre - half, centre + half, size);
  }
}
