/** The place in eye space that is seen, and its channel, or -1 for none. Meshes are numbered after the channels. */
fn answer(ray: Ray, seen: Seen) -> vec4f {
  let sight = seen.sight;
  let at = select(sight.at, meet_plane(ray, view.slicePlane).x, SLICED);
  return vec4f(ray.origin + at * ray.step * ray.direction, select(-1.0, f32(sight.channel), sight.strength > 0.0));
}
