// Finds what is seen at some pixels.

/** In: a pixel, from the view's centre. Out: the place in eye space and its channel, or -1 for none. */
@group(0) @binding(1) var<storage, read_write> picks: array<vec4f>;

@compute @workgroup_size(8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&picks)) {
    return;
  }
  let ray = ray_through(picks[id.x].xy);
  let sight = cast_ray(ray).sight;
  let at = select(sight.at, meet_plane(ray, view.slicePlane).x, SLICED);
  picks[id.x] = vec4f(ray.origin + at * ray.stride, select(-1.0, f32(sight.channel), sight.strength > 0.0));
}
