// The ray loop. src/render/link-shader.ts adds the channels' textures, the `each_channel_` functions and
// the calls into the blend modes.

@group(0) @binding(0) var<uniform> view: View;

@group(1) @binding(0) var<storage> objects: array<Optics>;
@group(1) @binding(1) var<storage> surfaces: array<Surface>;
@group(1) @binding(2) var<storage> bands: array<Band>;
@group(1) @binding(3) var<storage> labels: array<Label>;
@group(1) @binding(4) var voxelSampler: sampler;
@group(1) @binding(5) var nearestSampler: sampler;
@group(1) @binding(6) var tables: texture_2d<f32>;

/** A change of owner is rare and dear, so it has a loop of its own, in which neighbouring rays meet. */
fn walk_span(picture: ptr<function, Picture>) {
  var until = 0.0;
  for (var owners = 0u; owners < ENDLESS; owners++) {
    var progress = NO_PROGRESS;
    if (TWO_LEVEL) {
      each_channel_hand_over(until, transparency_of(*picture), &progress);
      add_to_picture(picture, progress.mixture);
    }
    var isOver: bool;
    for (var round = 0u; round < ENDLESS; round++) {
      progress = NO_PROGRESS;
      each_channel_walk(until, &progress);
      if (PASSES_ON) {
        add_to_picture(picture, progress.mixture);
      }
      until = floor(progress.next) + 1.0;
      isOver = (progress.next == HUGE) | is_opaque(*picture);
      if (isOver | (TWO_LEVEL && progress.due < until)) {
        break;
      }
    }
    if (!TWO_LEVEL || isOver) {
      break;
    }
  }
}

/** `end` is where a mesh stops the ray, or HUGE. */
fn cast_ray(ray: Ray, end: f32) -> Picture {
  var picture: Picture;
  each_channel_begin_ray(ray);

  let whole = clipped_span(ray, end);
  var span = Span(whole.near, whole.near, whole.normal);
  // Kept and cropped stretches alternate at most seven times, and each detail cuts them twice.
  for (var spans = 0u; spans < 4u + 2u * CHANNEL_COUNT; spans++) {
    span = next_kept_span(ray, whole, span.far);
    if (DETAILED) {
      each_channel_end_at_inset(&span);
    }
    each_channel_begin_span(span);
    walk_span(&picture);
    if (!(CROPPED || DETAILED) || span.far >= whole.far || is_opaque(picture)) {
      break;
    }
  }

  each_channel_end_ray(&picture);
  return picture;
}
