import type { Shading } from '../transfer/look.ts';
import { presetNamed } from '../transfer/presets.ts';
import {
  type Bounds,
  type Vec3,
  boundsOf,
  length,
  mapVec3,
  spacingOf,
  subtract,
} from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import type { Mesh } from '../volume/mesh.ts';
import { type Scan, voxelSide } from '../volume/scan.ts';
import { worldCorners } from '../volume/volume.ts';
import type { Camera } from './camera.ts';
import { type Channel, channelsOf } from './channels.ts';
import { CROP_REGIONS } from './crop.ts';
import { frameScans } from './framing.ts';
import { type Light, isLightOn, resolveLight, takesLight } from './light.ts';
import { type DrawnMesh, meshCorners, resolveMeshes } from './meshes.ts';
import type { SlabMode, ViewMode } from './mode-names.ts';
import { inherit, lookOf } from './optics.ts';
import type { CameraSettings, OpticsSettings, Scene, Source, View } from './schema.ts';
import { type ScanLookup, componentsOf, summaryOf } from './sources.ts';

export interface Plane {
  readonly origin: Vec3;
  readonly normal: Vec3;
}

/** Everything that decides one view's picture, with no default left open but the camera's. */
export interface ResolvedView {
  readonly mode: ViewMode;
  readonly channels: readonly Channel[];
  /** Of every layer, shown or not, so that hiding one moves nothing. */
  readonly scans: readonly Scan[];
  /** Likewise all of the scene's, in its order. */
  readonly meshes: readonly DrawnMesh[];
  /** Of the scans and the meshes. */
  readonly bounds: Bounds;
  /** Framing depends on the view's shape: see `cameraOf`. */
  readonly camera: CameraSettings;
  readonly shading: Shading;
  /** Only if it is on, and the view shows something that takes it. */
  readonly light?: Light;
  readonly cutaway: number;
  /** Without an origin or a normal, the slice goes through the target and faces the camera. */
  readonly slice: Partial<Plane> & { readonly thickness: number; readonly mode: SlabMode };
  readonly crop?: Bounds & { readonly regions: number };
  readonly clipPlanes: readonly Plane[];
  readonly sampling: Required<NonNullable<Scene['sampling']>>;
  readonly finalColor: Required<NonNullable<Scene['finalColor']>>;
  /** Straight alpha. */
  readonly background: readonly [number, number, number, number];
}

/** The length of `channels` in layouts.wgsl. With their label maps they fill WebGPU's 16 textures. */
const MOST_CHANNELS = 8;

/** A finer step than this share of the scene's diagonal would only stall the GPU. */
const FINEST_STEP = 1 / 32_768;

const DEFAULT_SHADING: Shading = { enabled: true, ambient: 0.2, diffuse: 0.8, specular: 0.2, power: 20 };

/** Without `meshOf`, the scene's meshes are left out. */
export function resolveViews(
  scene: Scene,
  scanOf: ScanLookup,
  meshOf?: (source: Source) => Mesh,
): ResolvedView[] {
  const meshes = meshOf ? resolveMeshes(scene.meshes ?? [], meshOf) : [];
  return (scene.views ?? [{}]).map((view) => resolveView(scene, view, scanOf, meshes));
}

/** Framing goes through thousands of landmarks, and a frame asks for it many times. */
const framings = new WeakMap<ResolvedView, Map<number, Camera>>();

/** `aspect` is the view's width over its height. */
export function cameraOf(view: ResolvedView, aspect: number): Camera {
  const known = framings.get(view) ?? new Map<number, Camera>();
  const camera = known.get(aspect) ?? frameScans(view.camera, view.scans, aspect, view.meshes);
  framings.set(view, known.set(aspect, camera));
  return camera;
}

function resolveView(
  scene: Scene,
  view: View,
  scanOf: ScanLookup,
  meshes: readonly DrawnMesh[],
): ResolvedView {
  const [first] = scene.layers;
  const scans = scene.layers.map((layer) => scanOf(layer));
  const settings = inherit<OpticsSettings>(first, view);
  const field = summaryOf(scans[0], componentsOf(first, scans[0])[0]);
  const mode = view.mode ?? usualMode();
  function usualMode(): ViewMode {
    const { transferFunction } = settings;
    if (first.objects || (!transferFunction && (first.labels || field.kind === 'labels'))) return 'two-level';
    return typeof transferFunction === 'string' ? presetNamed(transferFunction).fit(field).mode : 'composite';
  }

  const channels = scene.layers.flatMap((layer, index) => channelsOf(layer, index, view, mode, scanOf));
  if (channels.length > MOST_CHANNELS) {
    throw new InputError(
      `A view can show ${MOST_CHANNELS} layers and components, but the scene has ${channels.length}.`,
    );
  }
  const bounds = boundsOf([
    ...scans.flatMap(({ volume }) => worldCorners(volume)),
    ...meshes.flatMap(meshCorners),
  ]);
  const light = view.light ?? scene.light;
  const canBeLit =
    mode !== 'slice' && (channels.some(takesLight) || meshes.some(({ opacity }) => opacity > 0));
  const hasOwnFunction = typeof settings.transferFunction === 'object';
  const look =
    hasOwnFunction || mode === 'two-level' ? undefined : lookOf(settings, mode, { field, isOverlay: false });
  const showsLabelValues = scans[0].volume.labels !== undefined && mode !== 'two-level';
  const sampling = inherit<ResolvedView['sampling']>(
    {
      distance: Math.min(...scans.map(usualStep)),
      imageDistance: 1,
      interpolation: showsLabelValues ? 'nearest' : 'linear',
      skipEmptySpace: true,
      preintegrate: true,
    },
    scene.sampling as ResolvedView['sampling'],
  );
  const [red, green, blue, alpha = 1] = scene.background ?? [0, 0, 0];
  const resolved: ResolvedView = {
    mode,
    channels,
    scans,
    meshes,
    bounds,
    camera: view.camera ?? scene.camera ?? {},
    // A scene that speaks of shading at all means the same with any preset.
    shading: inherit(DEFAULT_SHADING, (scene.shading ?? look?.shading) as Shading, view.shading as Shading),
    light: canBeLit && isLightOn(light) ? resolveLight(light) : undefined,
    cutaway: view.cutaway ?? 0,
    slice: { ...view.slice, thickness: view.slice?.thickness ?? 0, mode: view.slice?.mode ?? 'average' },
    // Slices stay whole: they are where one sees what a cut leaves out.
    crop: mode === 'slice' ? undefined : resolveCrop(scene.crop, bounds),
    clipPlanes: mode === 'slice' ? [] : (scene.clipPlanes ?? []),
    sampling: {
      ...sampling,
      distance: Math.max(sampling.distance, FINEST_STEP * length(subtract(bounds.max, bounds.min))),
    },
    finalColor: { window: scene.finalColor?.window ?? 1, level: scene.finalColor?.level ?? 0.5 },
    background: [red, green, blue, alpha],
  };
  // A camera that cannot be used is reported now, not when the first frame is drawn.
  cameraOf(resolved, 1);
  return resolved;
}

/** Half a voxel, and no more than its shortest side. */
export function usualStep({ volume }: Scan): number {
  return Math.min(voxelSide(volume) / 2, ...spacingOf(volume.worldFromVoxel));
}

function resolveCrop(crop: Scene['crop'], bounds: Bounds): ResolvedView['crop'] {
  if (!crop) return undefined;
  const { min = bounds.min, max = bounds.max, regions = 'subvolume' } = crop;
  if (crop.min && crop.max && min.some((low, axis) => low > max[axis])) {
    throw new InputError(`The scene's "crop.min" must not exceed its "crop.max".`);
  }
  return {
    min,
    max: mapVec3((axis) => Math.max(min[axis], max[axis])),
    regions: typeof regions === 'number' ? regions : CROP_REGIONS[regions],
  };
}
