// The structs of the light volume that TypeScript fills. Its cells are cubes along the world's axes.

/** What one dispatch of a pass over the cells works on. */
struct LightPass {
  size: vec3u,
  /** Or the first strip: see `texel_of`. */
  firstSlice: u32,
  /** A cell's side, in mm. */
  cell: f32,
  /** How many a cell takes: 5 or 9. */
  samples: f32,
  /** The optical depth of a cell that is full of solid matter. */
  solidDepth: f32,
  /** The pyramid: the size of all levels together, and where this one and the one before begin. */
  pyramidSize: vec3u,
  column: u32,
  finerColumn: u32,
  /** The key light's sweep: unit vectors across a slice, down it, and from slice to slice. */
  across: vec3u,
  down: vec3u,
  onwards: vec3u,
  /** The slice that the sweep has reached, and how many it has done before. */
  slice: u32,
  swept: u32,
  /** Where in the slice before a cell's light comes from, in cells. */
  shift: vec2f,
  /** How far the light spreads from slice to slice, in square cells. */
  variance: f32,
  /** The greatest optical depth of a cell for scattered light. */
  scatteredDepth: f32,
}

/** How to read a part of the light volume. */
struct LightField {
  /** A point in eye space, times `scale`, plus `origin`, is its texture coordinate. */
  origin: vec3f,
  /** How many mm off a surface its light is read, so that it does not shade itself. */
  clearance: f32,
  scale: vec3f,
}

struct Lighting {
  key: LightField,
  ambient: LightField,
  towardsKey: vec3f,
  shadows: f32,
  /** Colours come times their intensity. */
  keyColor: vec3f,
  glow: f32,
  ambientColor: vec3f,
  occlusion: f32,
  /** The camera's, from where more ambient light comes. */
  up: vec3f,
  gloss: f32,
}
