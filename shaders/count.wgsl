/** How many reads the ray took. Its light comes along so that no read can be optimised away. */
fn answer(ray: Ray, seen: Seen) -> vec4f {
  return vec4f(reads, seen.light.rgb);
}
