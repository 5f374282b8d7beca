// Two-sided Blinn-Phong with a headlight, for which the half vector is the direction of view.

override SHADED: bool;

/** The last cut or label boundary on a ray. The edge of the volume is a face without a normal. */
struct Face {
  normal: vec3f,
  at: f32,
  /** True between labels, false for a cut. */
  isBoundary: bool,
}

/** The factor on colour and the highlight for a surface with this unit normal. */
fn reflectance(normal: vec3f, track: Track) -> vec2f {
  let facing = lesser(abs(dot(normal, track.ray.direction)), 1.0);
  let shading = track.shading;
  return vec2f(
    shading.ambient + shading.diffuse * facing,
    shading.specular * pow(facing + 1e-9, shading.power),
  );
}

const UNSHADED = vec2f(1.0, 0.0);

fn gradient_reflectance(track: Track, gradient: vec3f) -> vec2f {
  let relative = gradient * (1.0 / track.facts.flatGradient);
  let strength = length(relative);
  return mix(UNSHADED, reflectance(relative * (1.0 / (strength + 1e-9)), track), lesser(strength, 1.0));
}

fn has_normal(face: Face) -> bool {
  return any(face.normal != vec3f(0.0));
}

fn lit(light: vec4f, reflected: vec2f) -> vec4f {
  return select(light, vec4f(light.rgb * reflected.x + light.a * reflected.y, light.a), SHADED);
}

fn shade_surface(light: vec4f, track: Track, gradient: vec3f) -> vec4f {
  return lit(light, gradient_reflectance(track, gradient));
}

fn shade_face(light: vec4f, track: Track, face: Face) -> vec4f {
  return lit(light, select(UNSHADED, reflectance(face.normal, track), has_normal(face)));
}

/** Matter just behind a face is lit as that face: its own gradient says nothing of the cut. */
fn shade_matter(light: vec4f, track: Track, t: f32, gradient: vec3f, face: Face) -> vec4f {
  var reflected = gradient_reflectance(track, gradient);
  if (CLIPPED || CROPPED || has_labels(track.channel)) {
    let depth = (t - face.at) * track.ray.step / track.facts.faceDepth;
    let weight = select(0.0, bounded(2.0 - 2.0 * depth, 0.0, 1.0), has_normal(face));
    reflected = mix(reflected, reflectance(face.normal, track), weight);
  }
  return lit(light, reflected);
}
