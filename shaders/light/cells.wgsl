// What the passes that build the light volume share.

/** A cell's optical depth is kept as a whole number, so that meshes can add theirs atomically. */
const UNITS_PER_DEPTH = 65536.0;

fn depth_in_units(depth: f32) -> u32 {
  return u32(depth * UNITS_PER_DEPTH + 0.5);
}

fn depth_of(units: u32) -> f32 {
  return f32(units) * (1.0 / UNITS_PER_DEPTH);
}

/**
 * The pyramid's texels hold optical depths up to this, as the square root of their share of it. Interpolating
 * the depths themselves would make every wall a texel thicker, and so close narrow hollows.
 */
const DEEPEST_TEXEL = 6.0;

/**
 * Its levels stand side by side along x, with this many empty texels around each. A software adapter reads that
 * four times as fast as a texture with mipmaps.
 */
const GAP = 2u;

/** A pass over texels is cut into strips, eight rows high, which run on from one slice into the next. */
fn texel_of(thread: vec2u, firstStrip: u32, size: vec3u) -> vec3u {
  let rows = 8u * ((size.y + 7u) / 8u);
  let row = 8u * firstStrip + thread.y;
  return vec3u(thread.x, row % rows, row / rows);
}
