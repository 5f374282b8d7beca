// From the ray image to pixels: scaling, the final window and level, and the background.

/** True for files, false for a canvas. */
override STRAIGHT_ALPHA: bool;

@group(0) @binding(0) var<uniform> presentation: Presentation;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var imageSampler: sampler;

/** One triangle that covers the viewport. */
@vertex
fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(corner_of(index).xy) * 4.0 - 1.0, 0.0, 1.0);
}

@fragment
fn paint(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  let ray = pixel.xy * presentation.raysPerPixel + presentation.offset;
  let place = vec2f(bounded(ray.x, 0.5, presentation.imageSize.x - 0.5), bounded(ray.y, 0.5, presentation.imageSize.y - 0.5));
  let light = textureSampleLevel(image, imageSampler, place / vec2f(textureDimensions(image)), 0.0);
  let windowed = lesser3(greater3(light.rgb * presentation.colorScale + light.a * presentation.colorBias, vec3f(0.0)), vec3f(1.0));
  let color = over(vec4f(windowed, light.a), presentation.background);
  return vec4f(select(color.rgb, color.rgb / greater(color.a, 1e-6), STRAIGHT_ALPHA), color.a);
}
