// Reads `meshData`, as src/render/meshes/hierarchy.ts lays it out.

/** Nodes are in depth-first order, so a node's first child is the next one. */
struct Node {
  low: vec3f,
  high: vec3f,
  /** The first node that is not below this one. */
  after: u32,
  /** A leaf's first triangle and one past its last. Both are zero for other nodes. */
  triangles: vec2u,
  /** Those have a second child, which lies further along this axis than the first. */
  second: u32,
  axis: u32,
}

fn node_of(firstNode: u32, index: u32) -> Node {
  let low = meshData[firstNode + 2u * index];
  let high = meshData[firstNode + 2u * index + 1u];
  let count = high.w & 7u;
  let triangles = select(vec2u(0u), (high.w >> 3u) + vec2u(0u, count), count > 0u);
  return Node(bitcast<vec3f>(low.xyz), bitcast<vec3f>(high.xyz), low.w, triangles, high.w >> 5u, (high.w >> 3u) & 3u);
}

/** Where a triangle's four entries begin: three corners with their normals, then their colours and an area. */
fn entry_of(firstTriangle: u32, triangle: u32) -> u32 {
  return firstTriangle + 4u * triangle;
}

fn corners_of(entry: u32) -> mat3x3f {
  return mat3x3f(bitcast<vec3f>(meshData[entry].xyz), bitcast<vec3f>(meshData[entry + 1u].xyz), bitcast<vec3f>(meshData[entry + 2u].xyz));
}

fn normal_in(entry: u32, weights: vec3f) -> vec3f {
  return mat3x3f(unpack4x8snorm(meshData[entry].w).xyz, unpack4x8snorm(meshData[entry + 1u].w).xyz, unpack4x8snorm(meshData[entry + 2u].w).xyz) * weights;
}

/** With straight alpha. */
fn color_in(mesh: PlacedMesh, entry: u32, weights: vec3f) -> vec4f {
  let packed = meshData[entry + 3u];
  let own = mat3x4f(unpack4x8unorm(packed.x), unpack4x8unorm(packed.y), unpack4x8unorm(packed.z)) * weights;
  return mesh.color * mix(vec4f(1.0), own, mesh.showsVertices);
}

/** The share of the mesh's area that this triangle and those before it have. */
fn area_up_to(entry: u32) -> f32 {
  return bitcast<f32>(meshData[entry + 3u].w);
}
