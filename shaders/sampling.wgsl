// Physical values and gradients along a ray.

/** Whether any channel has NaN voxels. */
override MASKED: bool;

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

/** Of stored values, from `behind` to `ahead`. */
fn difference_across(track: Track, point: vec3f, behind: vec3f, ahead: vec3f) -> f32 {
  let ends = vec2f(stored_at(track, behind), stored_at(track, ahead));
  if (MASKED && is_missing(lesser(ends.x, ends.y))) {
    let here = stored_at(track, point);
    let known = select(ends, vec2f(here), vec2(is_missing(ends.x), is_missing(ends.y)));
    return select(2.0 * (known.y - known.x), 0.0, is_missing(here));
  }
  return ends.y - ends.x;
}

/** Takes a gradient to world space, given the matrix that leads from there to where it was taken. */
fn world_gradient(gradient: vec3f, spaceFromEye: mat4x4f) -> vec3f {
  return vec3f(dot(gradient, spaceFromEye[0].xyz), dot(gradient, spaceFromEye[1].xyz), dot(gradient, spaceFromEye[2].xyz));
}

/** Central differences, in value per mm. */
fn gradient_at(track: Track, t: f32) -> vec3f {
  let point = point_at(track, t);
  let voxel = track.facts.perVoxel;
  let low = point - voxel;
  let high = point + voxel;
  // Near an edge the samples are clamped, and so less than two voxels apart.
  let scale = track.facts.slope / greater3(lesser3(high, 1.0 - 0.5 * voxel) - greater3(low, 0.5 * voxel), voxel);
  let differences = vec3f(
    difference_across(track, point, vec3f(low.x, point.yz), vec3f(high.x, point.yz)),
    difference_across(track, point, vec3f(point.x, low.y, point.z), vec3f(point.x, high.y, point.z)),
    difference_across(track, point, vec3f(point.xy, low.z), vec3f(point.xy, high.z)),
  );
  return world_gradient(differences * scale, track.facts.pointFromEye);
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
