// Where rays start and which parts of them are kept. Distance along a ray, `t`, is counted in steps:
// samples lie at whole numbers, whatever is skipped or cut, and no tolerance depends on the scan's size.

override PERSPECTIVE: bool;
override CLIPPED: bool;
override CROPPED: bool;
override SLICED: bool;

/** From twice as many on, f32 could not add a step, and no loop would end. */
const MOST_STEPS = 0x1p23f;

/** In eye space. */
struct Ray {
  origin: vec3f,
  direction: vec3f,
  /** In mm. */
  step: f32,
}

/** A stretch of a ray, empty unless near < far. */
struct Span {
  near: f32,
  far: f32,
  /** Of the cut at `near`; zero if there is none. */
  normal: vec3f,
}

struct Lens {
  right: vec3f,
  up: vec3f,
  forward: vec3f,
  step: f32,
  clearWay: f32,
}

fn lens_of_view() -> Lens {
  return Lens(view.right, view.up, view.forward, view.step, view.clearWay);
}

/** `pixel` is counted from the centre of the view, y down. */
fn ray_through(lens: Lens, pixel: vec2f) -> Ray {
  let offset = pixel.x * lens.right - pixel.y * lens.up;
  if (PERSPECTIVE) {
    let direction = normalize(lens.forward + offset);
    return Ray(lens.clearWay * direction, direction, lens.step);
  }
  return Ray(offset, lens.forward, lens.step);
}

/** Where the ray meets the plane, and how many mm it gains on it in a step. */
fn meet_plane(ray: Ray, plane: vec4f) -> vec2f {
  let cosine = dot(plane.xyz, ray.direction);
  let rate = select(cosine, 1e-9, abs(cosine) < 1e-9) * ray.step;
  return vec2f(-dot(plane, vec4f(ray.origin, 1.0)) / rate, rate);
}

/** The part of the ray from the camera to `end` that the clip planes and the slice leave. */
fn clipped_span(ray: Ray, end: f32) -> Span {
  var span = Span(0.0, lesser(end, MOST_STEPS), vec3f(0.0));
  if (CLIPPED) {
    let count = view.clipPlaneCount;
    for (var index = 0u; index < count; index++) {
      let plane = view.clipPlanes[index];
      let meeting = meet_plane(ray, plane);
      if (meeting.y < 0.0) {
        span.far = min(span.far, meeting.x);
      } else if (meeting.x > span.near) {
        span = Span(meeting.x, span.far, plane.xyz);
      }
    }
  }
  if (SLICED) {
    let meeting = meet_plane(ray, view.slicePlane);
    // A plane is a slab just thick enough for f32 to tell its sides apart.
    let half = max(0.5 * view.slabThickness / abs(meeting.y), 1e-4 + 1e-6 * abs(meeting.x));
    span.near = max(span.near, meeting.x - half);
    span.far = min(span.far, meeting.x + half);
  }
  return span;
}

/** The first stretch of `whole` from `start` on that runs through kept regions of the crop. */
fn next_kept_span(ray: Ray, whole: Span, start: f32) -> Span {
  if (!CROPPED) {
    return Span(start, whole.far, select(whole.normal, vec3f(0.0), DETAILED && start > whole.near));
  }
  let perStep = reciprocal(ray.direction) / ray.step;
  let atMin = (view.cropMin - ray.origin) * perStep;
  let atMax = (view.cropMax - ray.origin) * perStep;
  let enters = lesser3(atMin, atMax);
  let leaves = greater3(atMin, atMax);

  var near = HUGE;
  var t = start;
  for (var crossing = 0u; crossing < 7u; crossing++) {
    if (t >= whole.far) {
      break;
    }
    let crossed = vec3u(enters <= vec3f(t)) + vec3u(leaves <= vec3f(t));
    let region = select(crossed, 2u - crossed, perStep < vec3f(0.0));
    if (((view.cropRegions >> flat_index(region, vec3u(3u))) & 1u) == 1u) {
      near = min(near, t);
    } else if (near < t) {
      break;
    }
    t = smallest(select(select(vec3f(HUGE), leaves, leaves > vec3f(t)), enters, enters > vec3f(t)));
  }
  let face = vec3f((enters == vec3f(near)) | (leaves == vec3f(near)));
  return Span(near, min(t, whole.far), select(unit(face), whole.normal, near == whole.near));
}
