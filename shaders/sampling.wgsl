// Physical values and gradients along a ray.

/** Whether any channel has NaN voxels. */
override MASKED: bool;

/** Whether a read of the volume is much code, which is then kept in one copy where that is possible. */
override BULKY_READS: bool;

/** A ray as one channel sees it. */
struct Track {
  channel: u32,
  /** Copies of the uniforms, so that the loops read none. */
  facts: Channel,
  shading: Shading,
  ray: Ray,
  /** In texture coordinates. */
  origin: vec3f,
  stride: vec3f,
  /** Along the axis on which the track crosses the most voxels. */
  stepsPerVoxel: f32,
  /** In the label map's voxels. */
  labelOrigin: vec3f,
  labelStride: vec3f,
}

fn track_of(ray: Ray, channel: u32, facts: Channel, shading: Shading) -> Track {
  let origin = vec4f(ray.origin, 1.0);
  let stride = vec4f(ray.direction * ray.step, 0.0);
  let pointStride = (facts.pointFromEye * stride).xyz;
  return Track(
    channel,
    facts,
    shading,
    ray,
    (facts.pointFromEye * origin).xyz,
    pointStride,
    1.0 / (largest(abs(pointStride) * facts.size) + 1e-20),
    (facts.labelFromEye * origin).xyz,
    (facts.labelFromEye * stride).xyz,
  );
}

/** Where a line enters and leaves the unit cube. */
fn extent_in_cube(origin: vec3f, stride: vec3f) -> vec2f {
  let perStep = reciprocal(stride);
  let atLow = -origin * perStep;
  let atHigh = (1.0 - origin) * perStep;
  return vec2f(largest(lesser3(atLow, atHigh)), smallest(greater3(atLow, atHigh)));
}

/** Where the track enters and leaves its volume. */
fn extent_of(track: Track) -> vec2f {
  return extent_in_cube(track.origin, track.stride);
}

fn point_at(track: Track, t: f32) -> vec3f {
  return track.origin + t * track.stride;
}

fn value_at(track: Track, t: f32) -> f32 {
  let stored = stored_at(track, point_at(track, t));
  return select(stored * track.facts.slope + track.facts.intercept, MISSING, MASKED && is_missing(stored));
}

/** The stored values one voxel from a point, along each axis. */
struct Neighbours {
  behind: vec3f,
  ahead: vec3f,
}

fn stored_along_axes(track: Track, point: vec3f, moved: vec3f) -> vec3f {
  return vec3f(
    stored_at(track, vec3f(moved.x, point.yz)),
    stored_at(track, vec3f(point.x, moved.y, point.z)),
    stored_at(track, vec3f(point.xy, moved.z)),
  );
}

fn neighbours_of(track: Track, point: vec3f) -> Neighbours {
  let voxel = track.facts.perVoxel;
  if (!BULKY_READS) {
    return Neighbours(stored_along_axes(track, point, point - voxel), stored_along_axes(track, point, point + voxel));
  }
  var found: Neighbours;
  var side = vec3f(1.0, 0.0, 0.0);
  for (var sides = 0u; sides < 6u; sides++) {
    let stored = vec3f(stored_at(track, point + side * voxel));
    found = Neighbours(select(found.behind, stored, side < vec3f(0.0)), select(found.ahead, stored, side > vec3f(0.0)));
    side = -side.zxy;
  }
  return found;
}

/** Of stored values, across two voxels. Beside a missing voxel they are taken on the other side alone. */
fn differences_at(track: Track, point: vec3f) -> vec3f {
  let around = neighbours_of(track, point);
  let lowest = lesser3(around.behind, around.ahead);
  if (MASKED && is_missing(smallest(lowest))) {
    let here = stored_at(track, point);
    let behind = select(around.behind, vec3f(here), are_missing(around.behind));
    let ahead = select(around.ahead, vec3f(here), are_missing(around.ahead));
    return select(ahead - behind, select(2.0 * (ahead - behind), vec3f(0.0), is_missing(here)), are_missing(lowest));
  }
  return around.ahead - around.behind;
}

/** Takes a gradient to world space, given the matrix that leads from there to where it was taken. */
fn world_gradient(gradient: vec3f, spaceFromEye: mat4x4f) -> vec3f {
  return vec3f(dot(gradient, spaceFromEye[0].xyz), dot(gradient, spaceFromEye[1].xyz), dot(gradient, spaceFromEye[2].xyz));
}

/** Central differences, in value per mm. */
fn gradient_at(track: Track, t: f32) -> vec3f {
  let point = point_at(track, t);
  let voxel = track.facts.perVoxel;
  // Near an edge the samples are clamped, and so less than two voxels apart.
  let span = lesser3(point + voxel, 1.0 - 0.5 * voxel) - greater3(point - voxel, 0.5 * voxel);
  let scale = track.facts.slope / greater3(span, voxel);
  return world_gradient(differences_at(track, point) * scale, track.facts.pointFromEye);
}

/** Where in a segment the value is `level`, which must lie between its ends. */
fn find_crossing(track: Track, segment: Segment, level: f32) -> f32 {
  var bracket = vec2f(segment.near, segment.far);
  var errors = vec2f(segment.front, segment.back) - level;
  let halvings = select(2u, 7u, NEAREST);
  for (var halving = 0u; halving < halvings; halving++) {
    let middle = 0.5 * (bracket.x + bracket.y);
    let error = value_at(track, middle) - level;
    let isBefore = (error < 0.0) == (errors.x < 0.0);
    bracket = select(vec2f(bracket.x, middle), vec2f(middle, bracket.y), isBefore);
    errors = select(vec2f(errors.x, error), vec2f(error, errors.y), isBefore);
  }
  return mix(bracket.x, bracket.y, bounded(errors.x / (errors.x - errors.y), 0.0, 1.0));
}
