// Casts rays through a list of pixels. The file that follows says what to answer for each.

/** In: a pixel, from the view's centre. Out: the answer. */
@group(0) @binding(1) var<storage, read_write> queries: array<vec4f>;

/** As many as draw.wgsl's GROUP is wide, since both are dispatched alike. */
@compute @workgroup_size(32)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&queries)) {
    each_channel_prepare();
    let ray = ray_through(lens_of_view(), queries[id.x].xy);
    queries[id.x] = answer(ray, look_along(ray));
  }
}
