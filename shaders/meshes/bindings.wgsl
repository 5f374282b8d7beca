@group(0) @binding(2) var<uniform> meshes: Meshes;
@group(0) @binding(3) var<storage> meshData: array<vec4u>;
