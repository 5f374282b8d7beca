// Samples a texture of low and high bytes at many points, as the ray caster would.

@group(0) @binding(0) var voxels: texture_3d<f32>;
@group(0) @binding(1) var linearSampler: sampler;
/** Each point's coordinates, and then its value. */
@group(0) @binding(2) var<storage, read_write> samples: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let bytes = textureSampleLevel(voxels, linearSampler, samples[id.x].xyz, 0.0).rg;
  samples[id.x].w = dot(bytes, vec2f(255.0, 65280.0));
}
