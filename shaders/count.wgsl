/** How many reads the ray took. Its light comes along so that no read can be optimised away. */
fn answer(ray: Ray, picture: Picture) -> vec4f {
  return vec4f(reads, finished_light(picture).rgb);
}
