// From the ray image to pixels: scaling, the final window and level, and the background.

/** True for files, false for a canvas. */
override STRAIGHT_ALPHA: bool;

@group(0) @binding(0) var<uniform> presentation: Presentation;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var imageSampler: sampler;

/** The uniforms, which a fragment then need not read. Places are in the image's texture coordinates. */
struct Cover {
  @builtin(position) pixel: vec4f,
  /** A pixel's place is its position times xy, plus zw. */
  @location(0) @interpolate(flat) placing: vec4f,
  /** The places of the last ray and of the first. */
  @location(1) @interpolate(flat) limits: vec4f,
  @location(2) @interpolate(flat) background: vec4f,
  @location(3) @interpolate(flat) window: vec2f,
}

/** One triangle that covers the viewport. */
@vertex
fn cover(@builtin(vertex_index) index: u32) -> Cover {
  let perTexel = 1.0 / vec2f(textureDimensions(image));
  return Cover(
    vec4f(vec2f(corner_of(index).xy) * 4.0 - 1.0, 0.0, 1.0),
    vec4f(presentation.raysPerPixel, presentation.offset) * perTexel.xyxy,
    vec4f(presentation.imageSize - 0.5, 0.5, 0.5) * perTexel.xyxy,
    presentation.background,
    vec2f(presentation.colorScale, presentation.colorBias),
  );
}

@fragment
fn paint(given: Cover) -> @location(0) vec4f {
  let ray = given.pixel.xy * given.placing.xy + given.placing.zw;
  let place = vec2f(bounded(ray.x, given.limits.z, given.limits.x), bounded(ray.y, given.limits.w, given.limits.y));
  let light = textureSampleLevel(image, imageSampler, place, 0.0);
  let windowed = lesser3(greater3(light.rgb * given.window.x + light.a * given.window.y, vec3f(0.0)), vec3f(1.0));
  let color = over(vec4f(windowed, light.a), given.background);
  return vec4f(select(color.rgb, color.rgb / greater(color.a, 1e-6), STRAIGHT_ALPHA), color.a);
}
