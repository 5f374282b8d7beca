// A view with meshes has meshes/surfaces.wgsl or meshes/outlines.wgsl in place of this file.

fn look_along(ray: Ray) -> Seen {
  return seen_in(cast_ray(ray, HUGE));
}
