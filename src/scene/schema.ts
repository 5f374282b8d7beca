import * as z from 'zod/mini';
import { RAW_TYPES } from '../formats/raw-layout.ts';
import { MOST_ISO_VALUES, MOST_POINTS } from '../transfer/editing.ts';
import { CROP_REGION_NAMES } from './crop.ts';
import { LIGHT_LOOK_NAMES } from './light-looks.ts';
import { OBJECT_MODES, SLAB_MODES, VIEW_MODES } from './mode-names.ts';

export const SCENE_VERSION = 1;
export const MOST_LAYERS = 8;
export const MOST_MESHES = 64;
export const LIGHT_RESOLUTIONS = { min: 16, max: 256 } as const;
export const MOST_VIEWS = 12;
export const MOST_CLIP_PLANES = 6;
export const MOST_MEASUREMENTS = 256;

const number = z.number();
const positive = z.number().check(z.positive());
const nonNegative = z.number().check(z.gte(0));
const between = (min: number, max: number): z.ZodMiniNumber<number> =>
  z.number().check(z.gte(min), z.lte(max));
const fraction = between(0, 1);
const name = z.string().check(z.minLength(1));
const point = z.readonly(z.tuple([number, number, number]));
const direction = point.check(z.refine((vector) => vector.some(Boolean), 'must not be zero'));
const color = z.readonly(z.tuple([fraction, fraction, fraction]));
const interval = z
  .readonly(z.tuple([number, number]))
  .check(z.refine(([low, high]) => low <= high, 'must give its lowest value first'));

function list<T extends z.ZodMiniType>(
  item: T,
  least = 0,
  most = 65_536,
): z.ZodMiniReadonly<z.ZodMiniArray<T>> {
  return z.readonly(z.array(item).check(z.minLength(least), z.maxLength(most)));
}

/** An object whose fields may each be left out. A misspelt field is an error, never a silent default. */
function fields<S extends z.core.$ZodLooseShape>(
  shape: S,
): z.ZodMiniObject<{ -readonly [K in keyof S]: z.ZodMiniOptional<S[K]> }, z.core.$strict> {
  return z.partial(z.strictObject(shape) as z.ZodMiniObject) as never;
}

const opacityPoints = list(z.readonly(z.tuple([number, fraction])), 1, MOST_POINTS);

const transferFunction = fields({
  color: list(z.readonly(z.tuple([number, fraction, fraction, fraction])), 1, MOST_POINTS),
  opacity: opacityPoints,
  gradientOpacity: opacityPoints,
  unitDistance: positive,
});

/** A layer sets these for its views and objects, which may each set their own. */
const optics = fields({
  transferFunction: z.union([name, transferFunction]),
  threshold: number,
  isoValues: list(number, 0, MOST_ISO_VALUES),
  averageRange: interval,
  gamma: between(-1, 1),
  power: positive,
  gradientRange: interval,
  window: positive,
  level: number,
});

const object = fields({
  ...optics.shape,
  name: z.string(),
  labels: list(z.int()),
  range: interval,
  mode: z.enum(OBJECT_MODES),
  color,
  opacity: fraction,
  visible: z.boolean(),
  importance: number,
});

const count = z.int().check(z.positive());

const source = z.strictObject({
  source: name,
  series: z.optional(name),
  raw: z.optional(
    z.strictObject({
      dimensions: z.readonly(z.tuple([count, count, count])),
      type: z.enum(RAW_TYPES),
      ...fields({
        bigEndian: z.boolean(),
        spacing: z.readonly(z.tuple([positive, positive, positive])),
        offset: z.int().check(z.gte(0)),
        components: count,
      }).shape,
    }),
  ),
});

const layer = z.strictObject({
  ...source.shape,
  ...fields({
    ...optics.shape,
    frame: z.int().check(z.gte(0)),
    visible: z.boolean(),
    opacity: fraction,
    components: z.enum(['independent', 'color']),
    channels: list(fields({ ...optics.shape, visible: z.boolean() }), 0, 4),
    labels: z.strictObject({
      ...source.shape,
      table: z.optional(list(z.strictObject({ label: z.int(), name: z.string(), color: z.optional(color) }))),
    }),
    objects: list(object),
  }).shape,
});

const mesh = z.strictObject({
  source: name,
  ...fields({
    name: z.string(),
    space: z.enum(['ras', 'lps']),
    color,
    opacity: fraction,
    visible: z.boolean(),
  }).shape,
});

const light = fields({
  enabled: z.boolean(),
  look: z.enum(LIGHT_LOOK_NAMES),
  direction,
  anchor: z.enum(['camera', 'world']),
  color,
  intensity: nonNegative,
  ambientColor: color,
  ambientIntensity: nonNegative,
  shadows: fraction,
  softness: fraction,
  occlusion: fraction,
  glow: fraction,
  gloss: fraction,
  resolution: z.int().check(z.gte(LIGHT_RESOLUTIONS.min), z.lte(LIGHT_RESOLUTIONS.max)),
});

const shading = fields({
  enabled: z.boolean(),
  ambient: nonNegative,
  diffuse: nonNegative,
  specular: nonNegative,
  power: nonNegative,
});

const camera = fields({
  projection: z.enum(['orthographic', 'perspective']),
  position: point,
  target: point,
  up: direction,
  height: positive,
  fov: z.number().check(z.gt(0), z.lt(180)),
});

const view = fields({
  ...optics.shape,
  mode: z.enum(VIEW_MODES),
  cutaway: fraction,
  shading,
  light,
  camera,
  slice: fields({
    origin: point,
    normal: direction,
    thickness: nonNegative,
    mode: z.enum(SLAB_MODES),
    labelOpacity: fraction,
  }),
});

export const sceneSchema = z.strictObject({
  layers: list(layer, 1, MOST_LAYERS),
  ...fields({
    /** For editors, which then check and complete the file. */
    $schema: z.string(),
    version: z.literal(SCENE_VERSION),
    meshes: list(mesh, 0, MOST_MESHES),
    views: list(view, 1, MOST_VIEWS),
    layout: z.enum(['grid', 'row', 'main-and-side', 'wipe']),
    wipe: fraction,
    camera,
    shading,
    light,
    crop: fields({
      min: point,
      max: point,
      regions: z.union([z.enum(CROP_REGION_NAMES), z.int().check(z.gte(0), z.lt(2 ** 27))]),
    }),
    clipPlanes: list(z.strictObject({ origin: point, normal: direction }), 0, MOST_CLIP_PLANES),
    /** Two points make a distance, and three an angle at the middle one. */
    measurements: list(z.strictObject({ points: list(point, 2, 3) }), 0, MOST_MEASUREMENTS),
    sampling: fields({
      distance: positive,
      imageDistance: between(0.125, 32),
      interpolation: z.enum(['linear', 'nearest']),
      skipEmptySpace: z.boolean(),
      preintegrate: z.boolean(),
    }),
    finalColor: fields({
      window: number.check(z.refine((width) => width !== 0, 'must not be zero')),
      level: number,
    }),
    background: z.readonly(z.tuple([fraction, fraction, fraction, z.optional(fraction)])),
  }).shape,
});

export type Scene = Readonly<z.infer<typeof sceneSchema>>;
export type Layer = Readonly<z.infer<typeof layer>>;
export type Source = Readonly<z.infer<typeof source>>;
export type SceneObject = Readonly<z.infer<typeof object>>;
export type SceneMesh = Readonly<z.infer<typeof mesh>>;
export type LightSettings = Readonly<z.infer<typeof light>>;
export type View = Readonly<z.infer<typeof view>>;
export type OpticsSettings = Readonly<z.infer<typeof optics>>;
export type CameraSettings = Readonly<z.infer<typeof camera>>;
