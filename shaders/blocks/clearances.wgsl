// Turns the rings of flags into the skip map: each block's Chebyshev distance to the nearest flag (Deakin and
// Knackstedt 2020), rounded down to what the rings can tell. `Map` is the texture's type.

override SHARED_OUT: bool;

@group(0) @binding(2) var<storage> flags: array<u32>;
@group(0) @binding(3) var ranges: texture_3d<f32>;
@group(0) @binding(4) var map: Map;

/** One word of each of the eight rings. */
struct Rings {
  inner: vec4u,
  outer: vec4u,
}

fn rings_at(word: u32) -> Rings {
  let ringSize = 8u * count_of_rows();
  let inner = word + vec4u(0u, 1u, 2u, 3u) * ringSize;
  let outer = inner + 4u * ringSize;
  return Rings(
    vec4u(flags[inner.x], flags[inner.y], flags[inner.z], flags[inner.w]),
    vec4u(flags[outer.x], flags[outer.y], flags[outer.z], flags[outer.w]),
  );
}

fn clearance_within(rings: Rings, bit: u32, widths: array<vec4f, 2>) -> f32 {
  let inner = vec4f((rings.inner & vec4u(bit)) == vec4u(0u));
  return dot(inner, widths[0]) + dot(vec4f((rings.outer & vec4u(bit)) == vec4u(0u)), widths[1]);
}

@compute @workgroup_size(STRIPS_PER_GROUP)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let strip = strip_of(id);
  let widths = grid.ringWidths;
  let perBlock = 1.0 / vec3f(grid.blockCount);
  let offset = vec3f(0.0, 0.0, grid.mapSlice);
  let occupied = rings_at(strip.word);
  let mixed = rings_at(strip.word + 4u * count_of_rows());
  var bit = 1u;
  for (var place = 0u; place < strip.length; place++) {
    let block = block_in(strip, place);
    var rest = vec3f(0.0);
    if (SHARED_OUT) {
      rest = vec3f(clearance_within(mixed, bit, widths), texel_at(ranges, nearestSampler, block, perBlock).xy);
    }
    textureStore(map, vec3i(block + offset), vec4f(clearance_within(occupied, bit, widths), rest));
    bit += bit;
  }
}
