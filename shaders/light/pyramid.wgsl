// Makes one level of the pyramid by halving the one before, or the cells. A texel holds its optical depth along
// x, y and z, and whether it has any matter at all. Depths add along an axis and transmittances are averaged
// across it (Crassin et al. 2011), so that a thin plate stays opaque and a thin rod does not grow thick.

@group(0) @binding(0) var<uniform> job: LightPass;
@group(0) @binding(1) var<storage> cells: array<u32>;
@group(0) @binding(2) var<storage, read_write> pyramid: array<u32>;

override FROM_CELLS: bool;

fn index_in_pyramid(texel: vec3u, column: u32) -> u32 {
  return flat_index(texel + vec3u(column, GAP, GAP), job.pyramidSize);
}

fn finer(texel: vec3u, corner: u32) -> vec4f {
  let place = 2u * texel + corner_of(corner);
  if (FROM_CELLS) {
    let depth = depth_of(cells[flat_index(place, 2u * job.size)]) / DEEPEST_TEXEL;
    return vec4f(vec3f(depth), f32(depth > 0.0));
  }
  let roots = unpack4x8unorm(pyramid[index_in_pyramid(place, job.finerColumn)]);
  return vec4f(roots.xyz * roots.xyz, roots.w);
}

fn root_of_columns(depths: vec4f) -> f32 {
  return sqrt(greater(-log(dot(exp(-DEEPEST_TEXEL * depths), vec4f(0.25)) + 1e-9) / DEEPEST_TEXEL, 0.0));
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let texel = texel_of(id.xy, job.firstSlice, job.size);
  if (any(texel >= job.size)) {
    return;
  }
  let a = finer(texel, 0u);
  let b = finer(texel, 1u);
  let c = finer(texel, 2u);
  let d = finer(texel, 3u);
  let e = finer(texel, 4u);
  let f = finer(texel, 5u);
  let g = finer(texel, 6u);
  let h = finer(texel, 7u);
  pyramid[index_in_pyramid(texel, job.column)] = pack4x8unorm(vec4f(
    root_of_columns(vec4f(a.x + b.x, c.x + d.x, e.x + f.x, g.x + h.x)),
    root_of_columns(vec4f(a.y + c.y, b.y + d.y, e.y + g.y, f.y + h.y)),
    root_of_columns(vec4f(a.z + e.z, b.z + f.z, c.z + g.z, d.z + h.z)),
    (a + b + c + d + e + f + g + h).w,
  ));
}
