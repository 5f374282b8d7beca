// Carries the key light through one slice of cells. Each cell takes a blurred copy of what left the slice
// before (Schott et al. 2009), so shadows soften with distance, and no plate is thin enough to be stepped over.
// A second, scattered light goes further into matter and spreads more (Kniss et al. 2003).

@group(0) @binding(0) var<uniform> job: LightPass;
@group(0) @binding(1) var<storage> cells: array<u32>;
/** Both lights as they leave a slice. Even and odd slices take turns at its two halves. */
@group(0) @binding(2) var<storage, read_write> leaving: array<u32>;
@group(0) @binding(3) var key: texture_storage_3d<rgba8unorm, write>;

const SCATTERED_VARIANCE = 0.66;

/** For three neighbours: weights with this mean offset and, where that allows it, this variance. */
fn blur_weights(mean: f32, variance: f32) -> vec3f {
  let moment = greater(variance + mean * mean, abs(mean));
  return vec3f(0.5 * (moment - mean), 1.0 - moment, 0.5 * (moment + mean));
}

fn index_in_slice(place: vec2u, size: vec2u, swept: u32) -> u32 {
  return flat_index(vec3u(place, swept & 1u), vec3u(size, 2u));
}

/** Places before the first wrap round to large numbers. */
fn left_slice_before(place: vec2u, size: vec2u) -> vec2f {
  let isInside = all(place < size) & (job.swept > 0u);
  let index = select(0u, index_in_slice(place, size, job.swept + 1u), isInside);
  return select(vec2f(1.0), unpack2x16unorm(leaving[index]), isInside);
}

fn blurred(first: vec2f, second: vec2f, third: vec2f, direct: vec3f, scattered: vec3f) -> vec2f {
  return first * vec2f(direct.x, scattered.x) + second * vec2f(direct.y, scattered.y) + third * vec2f(direct.z, scattered.z);
}

fn blurred_row(middle: vec2u, size: vec2u, direct: vec3f, scattered: vec3f) -> vec2f {
  let step = vec2u(1u, 0u);
  return blurred(left_slice_before(middle - step, size), left_slice_before(middle, size), left_slice_before(middle + step, size), direct, scattered);
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = vec2u(dot(job.size, job.across), dot(job.size, job.down));
  if (any(id.xy >= size)) {
    return;
  }
  let source = vec2u(vec2i(id.xy) + vec2i(round(job.shift)));
  let mean = job.shift - round(job.shift);
  let direct = blur_weights(mean.x, job.variance);
  let scattered = blur_weights(mean.x, SCATTERED_VARIANCE);
  let arriving = blurred(
    blurred_row(source - vec2u(0u, 1u), size, direct, scattered),
    blurred_row(source, size, direct, scattered),
    blurred_row(source + vec2u(0u, 1u), size, direct, scattered),
    blur_weights(mean.y, job.variance),
    blur_weights(mean.y, SCATTERED_VARIANCE),
  );
  let cell = id.x * job.across + id.y * job.down + job.slice * job.onwards;
  let depth = depth_of(cells[flat_index(cell, job.size)]);
  let depths = vec2f(depth, lesser(0.5 * depth, job.scatteredDepth)) * length(vec3f(job.shift, 1.0));
  leaving[index_in_slice(id.xy, size, job.swept)] = pack2x16unorm(arriving * exp(-depths));
  textureStore(key, cell, vec4f(arriving, 0.0, 0.0));
}
