// Two-sided Blinn-Phong with a headlight, for which the half vector is the direction of view.

/** The factor on colour and the highlight for a surface with this unit normal. */
fn reflectance(normal: vec3f, ray: Ray, shading: Shading) -> vec2f {
  let facing = lesser(abs(dot(normal, ray.direction)), 1.0);
  return vec2f(
    shading.ambient + shading.diffuse * facing,
    shading.specular * pow(facing + 1e-9, shading.power),
  );
}

const UNSHADED = vec2f(1.0, 0.0);

fn gradient_reflectance(track: Track, gradient: vec3f) -> vec2f {
  let relative = gradient * (1.0 / track.facts.flatGradient);
  let strength = length(relative);
  let normal = relative * (1.0 / (strength + 1e-9));
  return mix(UNSHADED, reflectance(normal, track.ray, track.shading), lesser(strength, 1.0));
}

fn reflected_light(light: vec4f, reflected: vec2f) -> vec4f {
  return vec4f(light.rgb * reflected.x + light.a * reflected.y, light.a);
}

fn lit(light: vec4f, reflected: vec2f) -> vec4f {
  return select(light, reflected_light(light, reflected), SHADED);
}

fn shade_surface(light: vec4f, track: Track, t: f32, gradient: vec3f) -> vec4f {
  return lit(light, gradient_reflectance(track, gradient));
}

fn shade_hit(light: vec4f, track: Track, t: f32, face: Face) -> vec4f {
  if (!SHADED || t == face.at) {
    return lit(light, select(UNSHADED, reflectance(face.normal, track.ray, track.shading), has_normal(face)));
  }
  return shade_surface(light, track, t, gradient_at(track, t));
}

fn shade_matter(light: vec4f, track: Track, t: f32, gradient: vec3f, face: Face) -> vec4f {
  var reflected = gradient_reflectance(track, gradient);
  if (has_faces(track)) {
    reflected = mix(reflected, reflectance(face.normal, track.ray, track.shading), weight_of_face(face, track, t));
  }
  return lit(light, reflected);
}

fn shade_mesh(light: vec4f, ray: Ray, t: f32, normal: vec3f) -> vec4f {
  return reflected_light(light, reflectance(normal, ray, view.shading));
}
