// Meshes among the volumes. A mesh of opacity a stops that share of a ray, which then shows the volumes up
// to it over the mesh. That is compositing where the mode composites, and stays right where it does not.

/** Whether whatever is opaque in front of a mesh also hides all that lies behind it. */
override FRONT_HIDES: bool;

/** The last is drawn opaque. */
const MOST_MESH_LAYERS = 24u;

/** Of a triangle. Neighbours overlap by this much, so that rounding lets no ray through between them. */
const SEAM = 2e-4;

/** Children that have yet to be visited. hierarchy.ts keeps its trees shallow enough. */
var<private> farNodes: array<u32, 60>;

const NO_NODE = 0xffffffffu;

struct Hit {
  /** In mm; HUGE if there is none. */
  distance: f32,
  mesh: u32,
  entry: u32,
  weights: vec3f,
}

/** The weights of the corners where a line meets their plane, and how far along it that is (Möller and Trumbore 1997). */
fn meet_triangle(corners: mat3x3f, origin: vec3f, direction: vec3f) -> vec4f {
  let first = corners[1] - corners[0];
  let second = corners[2] - corners[0];
  let offset = origin - corners[0];
  let p = cross(direction, second);
  let q = cross(offset, first);
  let determinant = dot(first, p);
  let meeting = vec3f(dot(offset, p), dot(direction, q), dot(second, q)) * (1.0 / determinant);
  return select(vec4f(1.0 - meeting.x - meeting.y, meeting), vec4f(-1.0), abs(determinant) < 1e-30);
}

fn nearer_hit(known: Hit, index: u32, ray: Ray, start: f32) -> Hit {
  let mesh = meshes.placed[index];
  let direction = ray.direction * mesh.signs;
  let eye = ray.origin * mesh.signs + mesh.origin;
  // From the point nearest the mesh's centre, so that a far camera costs no precision.
  let skipped = -dot(eye, direction);
  let origin = eye + skipped * direction;
  let perMillimetre = reciprocal(direction);
  var hit = known;
  let backwards = dot(vec3u(direction < vec3f(0.0)), vec3u(1u, 2u, 4u));
  var next = 0u;
  var waiting = 1u;
  farNodes[0] = NO_NODE;
  for (var leaves = 0u; leaves < ENDLESS; leaves++) {
    // Rays wait with their leaves, and then test triangles together.
    var triangles = vec2u(0u);
    for (var nodes = 0u; nodes < ENDLESS; nodes++) {
      let node = node_of(mesh.firstNode, next);
      reads += 1.0;
      let atLow = (node.low - origin) * perMillimetre;
      let atHigh = (node.high - origin) * perMillimetre;
      let inside = overlap(vec2f(largest(lesser3(atLow, atHigh)), smallest(greater3(atLow, atHigh))) + skipped, vec2f(start, hit.distance));
      let isMet = inside.x <= inside.y;
      triangles = select(vec2u(0u), node.triangles, isMet);
      // The nearer child first, so that a hit in it rules the other out.
      let children = select(vec2u(next + 1u, node.second), vec2u(node.second, next + 1u), ((backwards >> node.axis) & 1u) == 1u);
      let descends = isMet & (triangles.y == 0u);
      farNodes[waiting] = children.y;
      next = select(farNodes[waiting - 1u], children.x, descends);
      waiting = select(waiting - 1u, waiting + 1u, descends);
      if ((triangles.y > 0u) | (next == NO_NODE)) {
        break;
      }
    }
    for (var triangle = triangles.x; triangle < triangles.y; triangle++) {
      let entry = entry_of(mesh.firstTriangle, triangle);
      let meeting = meet_triangle(corners_of(entry), origin, direction);
      reads += 1.0;
      let distance = meeting.w + skipped;
      if ((smallest(meeting.xyz) >= -SEAM) & (start < distance) & (distance < hit.distance)) {
        hit = Hit(distance, index, entry, meeting.xyz);
      }
    }
    if (next == NO_NODE) {
      break;
    }
  }
  return hit;
}

fn first_hit_after(ray: Ray, start: f32) -> Hit {
  var hit = Hit(HUGE, 0u, 0u, vec3f(0.0));
  for (var index = 0u; index < meshes.count; index++) {
    hit = nearer_hit(hit, index, ray, start);
  }
  return hit;
}

/** On the viewer's side, whichever way the triangle is wound. */
fn normal_at(hit: Hit, ray: Ray, signs: vec3f) -> vec3f {
  let corners = corners_of(hit.entry);
  let flat = cross(corners[1] - corners[0], corners[2] - corners[0]) * signs;
  return unit(normal_in(hit.entry, hit.weights) * signs) * select(1.0, -1.0, dot(flat, ray.direction) > 0.0);
}

fn look_along(ray: Ray) -> Seen {
  var seen: Seen;
  var goingOn = 1.0;
  var start = 0.0;
  for (var layer = 1u; layer <= MOST_MESH_LAYERS; layer++) {
    let hit = first_hit_after(ray, start);
    let isHit = hit.distance < HUGE;
    let t = select(HUGE, hit.distance / ray.step, isHit);
    let front = seen_in(cast_ray(ray, t));
    var light = front.light;
    var stopped = 1.0;
    seen.sight = stronger(seen.sight, front.sight);
    if (isHit & (light.a < 1.0)) {
      let mesh = meshes.placed[hit.mesh];
      let color = color_in(mesh, hit.entry, hit.weights);
      let shown = color.a * (1.0 - light.a);
      seen.sight = stronger(seen.sight, Sight(t, CHANNEL_COUNT + mesh.index, select(shown, 1.0, light.a + shown >= 0.5)));
      light = over(light, shade_mesh(vec4f(color.rgb, 1.0), ray, t, normal_at(hit, ray, mesh.signs)));
    }
    if (isHit & (layer < MOST_MESH_LAYERS) & !(FRONT_HIDES && front.light.a >= 1.0)) {
      stopped = color_in(meshes.placed[hit.mesh], hit.entry, hit.weights).a;
    }
    stopped = select(stopped, 1.0, goingOn * (1.0 - stopped) < LEAST_OPENNESS);
    seen.light += goingOn * stopped * light;
    goingOn *= 1.0 - stopped;
    // Far enough not to meet the same place in the triangle next to it.
    start = hit.distance * (1.0 + 4e-6) + 0.01 * ray.step;
    if (goingOn == 0.0) {
      break;
    }
  }
  return seen;
}
