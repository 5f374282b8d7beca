// One reader for each way that voxels are stored. `point` is in texture coordinates, 0 to 1 across
// the volume; the result is the stored value, with edges clamped.

override NEAREST: bool;

struct Cell {
  low: vec3u,
  high: vec3u,
  fraction: vec3f,
}

fn cell_around(point: vec3f, size: vec3f) -> Cell {
  let inside = lesser3(greater3(point * size - 0.5, vec3f(0.0)), size - 1.0);
  let low = floor(inside);
  return Cell(vec3u(low), vec3u(lesser3(low + 1.0, size - 1.0)), inside - low);
}

fn nearest_voxel(point: vec3f, size: vec3f) -> vec3u {
  return vec3u(clamp(point * size, vec3f(0.0), size - 1.0));
}

/** Takes corners 0 to 3 and 4 to 7. Written so that equal corners give exactly their value. */
fn trilinear(lower: vec4f, upper: vec4f, fraction: vec3f) -> f32 {
  let plane = lower + (upper - lower) * fraction.z;
  let line = plane.xy + (plane.zw - plane.xy) * fraction.y;
  return line.x + (line.y - line.x) * fraction.x;
}

fn read_filtered(voxels: texture_3d<f32>, point: vec3f, size: vec3f) -> f32 {
  reads += 1.0;
  return textureSampleLevel(voxels, voxelSampler, point, 0.0).r;
}

/** Low byte and high byte, filtered apart. Rounding to an eighth gives equal voxels exactly their value. */
fn read_bytes(voxels: texture_3d<f32>, point: vec3f, size: vec3f) -> f32 {
  reads += 1.0;
  return round(dot(textureSampleLevel(voxels, voxelSampler, point, 0.0).rg, vec2f(2040.0, 522240.0))) * 0.125;
}

fn integer_plane(voxels: texture_3d<u32>, cell: Cell, z: u32) -> vec4f {
  return vec4f(vec4u(
    textureLoad(voxels, vec3u(cell.low.x, cell.low.y, z), 0).r,
    textureLoad(voxels, vec3u(cell.high.x, cell.low.y, z), 0).r,
    textureLoad(voxels, vec3u(cell.low.x, cell.high.y, z), 0).r,
    textureLoad(voxels, vec3u(cell.high.x, cell.high.y, z), 0).r,
  ));
}

fn read_integers(voxels: texture_3d<u32>, point: vec3f, size: vec3f) -> f32 {
  reads += select(8.0, 1.0, NEAREST);
  if (NEAREST) {
    return f32(textureLoad(voxels, nearest_voxel(point, size), 0).r);
  }
  let cell = cell_around(point, size);
  let lower = integer_plane(voxels, cell, cell.low.z);
  return trilinear(lower, integer_plane(voxels, cell, cell.high.z), cell.fraction);
}

/** A missing voxel is empty throughout, and takes no part in its neighbours' interpolation. */
fn read_floats(voxels: texture_3d<f32>, point: vec3f, size: vec3f) -> f32 {
  let own = floor(point * size);
  let offset = point * size - own - 0.5;
  let outwards = select(vec3f(-1.0), vec3f(1.0), offset > vec3f(0.0));
  var nearest: f32;
  var change = 0.0;
  var total = 0.0;
  // The first corner is the nearest voxel.
  for (var index = 0u; index < select(8u, 1u, NEAREST); index++) {
    let corner = corner_of(index);
    let value = texel_at(voxels, nearestSampler, own + select(vec3f(0.0), outwards, corner == vec3u(1u)), 1.0 / size).r;
    nearest = select(nearest, value, index == 0u);
    let weight = corner_weight(corner, abs(offset));
    change += select(weight * (value - nearest), 0.0, is_missing(value));
    total += select(weight, 0.0, is_missing(value) & (index > 0u));
    if (is_missing(nearest)) {
      break;
    }
  }
  return nearest + change / total;
}

fn read_colors(colors: texture_3d<f32>, point: vec3f) -> vec3f {
  reads += 1.0;
  return textureSampleLevel(colors, voxelSampler, point, 0.0).rgb;
}
