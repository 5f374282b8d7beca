// Lets a mesh cast shadows: spreads points evenly over it, each of which adds its share of optical depth to a
// cell of the light volume. The work goes by the size of the cells, however many triangles there are.

@group(0) @binding(0) var<uniform> job: Scattering;
@group(0) @binding(1) var<storage> meshData: array<vec4u>;
@group(0) @binding(2) var<storage, read_write> cells: array<atomic<u32>>;

/** What an opaque mesh lets through. */
const LEAST_THROUGH = 0.002;

fn entry_at_area(share: f32) -> u32 {
  var range = vec2u(0u, job.mesh.triangles - 1u);
  for (var halvings = 0u; (halvings < 32u) & (range.x < range.y); halvings++) {
    let middle = (range.x + range.y) / 2u;
    let isAfter = area_up_to(entry_of(job.mesh.firstTriangle, middle)) < share;
    range = select(vec2u(range.x, middle), vec2u(middle + 1u, range.y), isAfter);
  }
  return entry_of(job.mesh.firstTriangle, range.x);
}

/** The R2 sequence (Roberts 2018) in 32-bit fractions, folded into a triangle. */
fn weights_of(point: u32) -> vec3f {
  let square = vec2f(point * vec2u(3242174889u, 2447445414u)) * 0x1p-32f;
  let folded = select(square, 1.0 - square, square.x + square.y > 1.0);
  return vec3f(1.0 - folded.x - folded.y, folded);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let point = job.firstPoint + id.x;
  if (point >= job.endPoint) {
    return;
  }
  let entry = entry_at_area((f32(point) + 0.5) / job.points);
  let weights = weights_of(point);
  let cell = vec3u((corners_of(entry) * weights - job.mesh.origin) * job.mesh.signs / job.cell);
  let depth = -log(greater(1.0 - color_in(job.mesh, entry, weights).a, LEAST_THROUGH));
  atomicAdd(&cells[flat_index(min(cell, job.size - 1u), job.size)], depth_in_units(depth * job.area));
}
