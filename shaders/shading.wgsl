// What headlight.wgsl and light/shading.wgsl share. One of them is linked in, and shades premultiplied light:
//
//   shade_matter    a sample of a volume
//   shade_surface   a sheet in a volume
//   shade_hit       the outside of something solid
//   shade_mesh      a mesh, which without shading would be a blot, and so always has it

override SHADED: bool;

/** The last cut or label boundary on a ray. The edge of the volume is a face without a normal. */
struct Face {
  normal: vec3f,
  at: f32,
  /** True between labels, false for a cut. */
  isBoundary: bool,
}

fn has_normal(face: Face) -> bool {
  return any(face.normal != vec3f(0.0));
}

fn has_faces(track: Track) -> bool {
  return CLIPPED || CROPPED || has_labels(track.channel);
}

/** Matter just behind a face is lit as that face: its own gradient says nothing of the cut. */
fn weight_of_face(face: Face, track: Track, t: f32) -> f32 {
  let depth = (t - face.at) * track.ray.step / track.facts.faceDepth;
  return select(0.0, bounded(2.0 - 2.0 * depth, 0.0, 1.0), has_normal(face));
}
