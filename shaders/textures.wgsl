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

fn cell_corner(cell: Cell, index: u32) -> vec3u {
  return select(cell.low, cell.high, corner_of(index) == vec3u(1u));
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
  reads += select(9.0, 1.0, NEAREST);
  let nearest = textureLoad(voxels, nearest_voxel(point, size), 0).r;
  if (NEAREST || is_missing(nearest)) {
    return nearest;
  }
  let cell = cell_around(point, size);
  var change = 0.0;
  var total = 0.0;
  for (var index = 0u; index < 8u; index++) {
    let value = textureLoad(voxels, cell_corner(cell, index), 0).r;
    if (!is_missing(value)) {
      let weight = corner_weight(corner_of(index), cell.fraction);
      change += weight * (value - nearest);
      total += weight;
    }
  }
  return nearest + change / total;
}

fn read_colors(colors: texture_3d<f32>, point: vec3f) -> vec3f {
  reads += 1.0;
  return textureSampleLevel(colors, voxelSampler, point, 0.0).rgb;
}
