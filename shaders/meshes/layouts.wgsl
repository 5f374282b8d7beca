// The structs of meshes that TypeScript fills. A mesh's own space has its origin at the centre of its box.

struct PlacedMesh {
  /** A point in eye space, times `signs`, plus `origin`, is in the mesh's own space. */
  origin: vec3f,
  /** Where its nodes and its triangles begin in `meshData`. */
  firstNode: u32,
  signs: vec3f,
  firstTriangle: u32,
  /** Its alpha is the mesh's opacity. */
  color: vec4f,
  nodes: u32,
  triangles: u32,
  /** 1 if the colours of the vertices count. */
  showsVertices: f32,
  /** Among the scene's meshes. */
  index: u32,
}

struct Meshes {
  count: u32,
  placed: array<PlacedMesh, 64>,
}

/** What one dispatch adds to the light volume. */
struct Scattering {
  mesh: PlacedMesh,
  size: vec3u,
  cell: f32,
  firstPoint: u32,
  endPoint: u32,
  /** How many points stand for the whole mesh, and each one's area in square cells. */
  points: f32,
  area: f32,
}
