// Shading by a key light and ambient light, as much of each as the light volume says gets there. It stands
// in for headlight.wgsl.

@group(3) @binding(0) var<uniform> lighting: Lighting;
@group(3) @binding(1) var lightSampler: sampler;
@group(3) @binding(2) var keyLight: texture_3d<f32>;
@group(3) @binding(3) var ambientLight: texture_3d<f32>;

/** Of the light that a crevice keeps out, the share that its white walls would pass on. */
const BOUNCE = 0.5;
/** A plane's own cells hide some of the sky from it, and not evenly. This much counts as all. */
const OPEN = 0.92;
/** Colours above this approach white rather than being cut off. */
const SHOULDER = 0.8;
/** How far a normal may point away from the viewer and still be that of a silhouette. */
const GRAZING = 0.35;

fn read_light(texels: texture_3d<f32>, field: LightField, point: vec3f, away: vec3f) -> vec4f {
  reads += 1.0;
  return textureSampleLevel(texels, lightSampler, (point + field.clearance * away) * field.scale + field.origin, 0.0);
}

fn with_shoulder(color: vec3f) -> vec3f {
  let excess = greater3(color - SHOULDER, vec3f(0.0));
  return color - excess * excess / (excess + (1.0 - SHOULDER));
}

/** `outwards` is on the viewer's side. It is a unit normal, or shorter where there is less of a surface. */
fn illuminated(light: vec4f, ray: Ray, t: f32, outwards: vec3f, shading: Shading) -> vec4f {
  let strength = length(outwards);
  let normal = outwards * (1.0 / (strength + 1e-9));
  let point = ray.origin + t * ray.step * ray.direction;
  let away = outwards - (1.0 - strength) * ray.direction;
  let cosine = dot(outwards, lighting.towardsKey) + 1.0 - strength;
  // Grazing light would show the cells' steps as stripes, so it is read further out.
  let key = mix(vec2f(1.0), read_light(keyLight, lighting.key, point, away * (2.0 - greater(cosine, 0.0))).xy, lighting.shadows);
  let sky = read_light(ambientLight, lighting.ambient, point, away);
  let open = mix(1.0, bounded((sky.w + dot(sky.xyz - 0.5, outwards)) / OPEN, 0.0, 1.0), lighting.occlusion);

  let color = light.rgb * (1.0 / (light.a + 1e-20));
  let edgeOn = strength + dot(outwards, ray.direction);
  let ambient = open * (1.0 + 0.15 * dot(outwards, lighting.up) - 0.35 * edgeOn) / (1.0 - BOUNCE * (1.0 - open) * color);

  let direct = key.x * greater(cosine, 0.0);
  let hue = color * (1.0 / (largest(color) + 1e-9));
  let scattered = lighting.glow * greater(key.y * (0.6 + 0.4 * cosine) - direct, 0.0) * hue * hue;

  let aligned = log2(greater(dot(normal, normalize(lighting.towardsKey - 1.0001 * ray.direction)), 1e-9));
  let highlights = shading.specular * exp2(shading.power * aligned) + lighting.gloss * exp2(120.0 * aligned);
  let glint = strength * key.x * bounded(4.0 * cosine, 0.0, 1.0) * highlights;
  let sheen = lighting.gloss * open * edgeOn * edgeOn * edgeOn * 0.6;

  let shown = lighting.ambientColor * (color * ambient + sheen) + lighting.keyColor * (color * (direct + scattered) + glint);
  return vec4f(with_shoulder(shown) * light.a, light.a);
}

fn facing_viewer(normal: vec3f, ray: Ray) -> vec3f {
  return select(normal, -normal, dot(normal, ray.direction) > 0.0);
}

fn downhill_of(gradient: vec3f, track: Track) -> vec3f {
  let relative = gradient * (1.0 / track.facts.flatGradient);
  return relative * (-1.0 / greater(length(relative), 1.0));
}

/** Keeps the side that a normal leans to: turning it round at a silhouette would read the light inside. */
fn mirrored_to_viewer(normal: vec3f, ray: Ray) -> vec3f {
  return normal - 2.0 * greater(dot(normal, ray.direction), 0.0) * ray.direction;
}

/** Matter is taken to lie up the gradient, unless that would make this clearly its far side. */
fn outwards_of(gradient: vec3f, track: Track) -> vec3f {
  let downhill = downhill_of(gradient, track);
  return select(mirrored_to_viewer(downhill, track.ray), -downhill, dot(downhill, track.ray.direction) > GRAZING);
}

fn shade_surface(light: vec4f, track: Track, t: f32, gradient: vec3f) -> vec4f {
  let outwards = facing_viewer(downhill_of(gradient, track), track.ray);
  return illuminated(light, track.ray, t, select(vec3f(0.0), outwards, SHADED), track.shading);
}

fn shade_hit(light: vec4f, track: Track, t: f32, face: Face) -> vec4f {
  let downhill = downhill_of(gradient_at(track, t), track);
  let outwards = select(mirrored_to_viewer(downhill, track.ray), facing_viewer(face.normal, track.ray), t == face.at);
  return illuminated(light, track.ray, t, select(vec3f(0.0), outwards, SHADED), track.shading);
}

fn shade_matter(light: vec4f, track: Track, t: f32, gradient: vec3f, face: Face) -> vec4f {
  var outwards = outwards_of(gradient, track);
  if (has_faces(track)) {
    outwards = mix(outwards, facing_viewer(face.normal, track.ray), weight_of_face(face, track, t));
  }
  return illuminated(light, track.ray, t, select(vec3f(0.0), outwards, SHADED), track.shading);
}

fn shade_mesh(light: vec4f, ray: Ray, t: f32, normal: vec3f) -> vec4f {
  return illuminated(light, ray, t, normal, view.shading);
}
