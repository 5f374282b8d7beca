// In a slice, a mesh is the line where the middle plane cuts it.

/** In pixels. */
const OUTLINE_WIDTH = 2.0;

/** From the origin to where a plane through it cuts the triangle, or HUGE if it does not. */
fn distance_to_cut(corners: mat3x3f, normal: vec3f) -> f32 {
  let heights = normal * corners;
  let isAbove = heights > vec3f(0.0);
  let isCut = isAbove != isAbove.yzx;
  let shares = heights / select(vec3f(1.0), heights - heights.yzx, isCut);
  let onSecond = mix(corners[1], corners[2], shares.y);
  let first = select(onSecond, mix(corners[0], corners[1], shares.x), isCut.x);
  let along = select(onSecond, mix(corners[2], corners[0], shares.z), isCut.z) - first;
  let nearest = first + along * bounded(-dot(first, along) / (dot(along, along) + 1e-30), 0.0, 1.0);
  return select(HUGE, length(nearest), any(isCut));
}

/** `pixel` is a pixel's side, in mm. */
fn outline_at(mesh: PlacedMesh, eyePoint: vec3f, pixel: f32) -> vec4f {
  let point = eyePoint * mesh.signs + mesh.origin;
  let normal = view.slicePlane.xyz * mesh.signs;
  let reach = (0.5 * OUTLINE_WIDTH + 0.5) * pixel;
  var nearest = reach;
  var nearestEntry = mesh.firstTriangle;
  var next = 0u;
  for (var nodes = 0u; nodes < ENDLESS; nodes++) {
    let node = node_of(mesh.firstNode, next);
    reads += 1.0;
    let isNear = largest(greater3(node.low - point, point - node.high)) < nearest;
    for (var triangle = node.triangles.x; triangle < select(0u, node.triangles.y, isNear); triangle++) {
      let entry = entry_of(mesh.firstTriangle, triangle);
      let distance = distance_to_cut(corners_of(entry) - mat3x3f(point, point, point), normal);
      nearestEntry = select(nearestEntry, entry, distance < nearest);
      nearest = lesser(nearest, distance);
    }
    next = select(node.after, next + 1u, isNear);
    if (next >= mesh.nodes) {
      break;
    }
  }
  return vec4f(color_in(mesh, nearestEntry, vec3f(1.0 / 3.0)).rgb, 1.0) * lesser((reach - nearest) / pixel, 1.0);
}

fn look_along(ray: Ray) -> Seen {
  var seen = seen_in(cast_ray(ray, HUGE));
  let distance = meet_plane(ray, view.slicePlane).x * ray.step;
  let point = ray.origin + distance * ray.direction;
  let pixel = length(view.right) * view.raySpacing * select(1.0, dot(point, view.forward), PERSPECTIVE);
  for (var index = 0u; index < select(0u, meshes.count, distance >= 0.0); index++) {
    seen.light = over(outline_at(meshes.placed[index], point, pixel), seen.light);
  }
  return seen;
}
