import { type FittedLook, fitLook } from '../../../scene/fit-look.ts';
import { resolveViews } from '../../../scene/resolve.ts';
import type { OpticsSettings, Scene } from '../../../scene/schema.ts';
import type { Preset } from '../../../transfer/look.ts';
import { defaultPreset } from '../../../transfer/presets.ts';
import type { StoredLook } from '../../../transfer/stored-look.ts';
import { InputError } from '../../../volume/input-error.ts';
import { withView } from '../../edits.ts';
import type { Selection, Workbench } from '../../workbench.ts';
import {
  HOLDERS,
  type Shown,
  type Target,
  chosenTarget,
  isComparison,
  settingsAt,
  shownOn,
} from './target.ts';
import {
  MARKS,
  type Marks,
  isSame,
  isStorable,
  keepDefaults,
  withMarks,
  withObject,
  writeAt,
} from './write.ts';

/** One of the built-in presets, or one of the user's. */
export type AnyLook = Preset | StoredLook;

const NO_MARKS: Marks = { threshold: undefined, isoValues: undefined, averageRange: undefined };

const THUMBNAIL_STEPS = 300;

/** What a mode reads besides the transfer function. */
const SETTINGS_OF_MODE: Partial<
  Record<string, readonly Exclude<keyof OpticsSettings, 'transferFunction'>[]>
> = {
  'first-hit': ['threshold'],
  isosurface: ['isoValues'],
  average: ['averageRange'],
  mida: ['gamma'],
  contour: ['power', 'gradientRange'],
};

function isPreset(look: AnyLook): look is Preset {
  return 'fit' in look;
}

function fitted(look: AnyLook, { drawn, field }: Target): FittedLook {
  if (!isPreset(look)) return fitLook(look, drawn.transferFunction, field.profile);
  const { mode, shading } = look.fit(field);
  return { mode, shading, optics: { transferFunction: look.name } };
}

export function applyLook(workbench: Workbench, look: AnyLook): void {
  const shown = shownOn(workbench);
  if (shown) workbench.edit(() => withLook(shown, workbench.selection, look));
}

/** A look goes to the chosen object. With none chosen, it takes over a two-level view. */
export function withLook(shown: Shown, selection: Selection, look: AnyLook): Scene {
  const chosen = chosenTarget(shown, selection);
  if (!chosen) throw new InputError('The chosen layer is hidden. Show it to give it a preset.');
  const { scanOf, place } = chosen;
  if (chosen.holder === 'object' && selection.object === undefined && place.layer === 0) {
    const scene = withView(shown.scene, place.view, { mode: 'composite' });
    return withLook({ scene, scanOf, views: resolveViews(scene, scanOf) }, selection, look);
  }
  const { optics, mode, shading } = fitted(look, chosen);
  // A look that brings a mode suits only the view that takes that mode.
  const isForView =
    chosen.holder === 'layer' && chosen.canBelongToView && isComparison(shown.views) && mode !== undefined;
  const target: Target = isForView ? { ...chosen, holder: 'view' } : chosen;
  const change = mode ? { ...NO_MARKS, ...optics } : optics;
  const isObject = target.holder === 'object';

  let scene = isObject
    ? withObject(shown.scene, scanOf, place, { ...change, color: undefined, ...(mode && { mode }) })
    : writeAt(shown.scene, scanOf, place, target.holder, change);
  scene = keepDefaults(scene, target, mode ? MARKS : MARKS.filter((mark) => mark in optics));
  scene = withMarks(scene, target, isPreset(look) ? look.fit(target.field) : optics);
  // Mode and shading belong to the view, which an object or an overlay does not decide.
  if (isObject || place.layer > 0) return scene;
  if (mode) scene = withView(scene, place.view, { mode });
  if (!shading && !isPreset(look)) return scene;

  // A preset that a layer or view names brings its own shading, unless the scene has any.
  const isImplied = isPreset(look) && target.holder !== 'channel';
  // In full, so that nothing of the shading before shows through.
  const [{ shading: stated }] = resolveViews({ layers: scene.layers, shading: shading ?? {} }, scanOf);
  if (isComparison(shown.views)) {
    return withView(scene, place.view, { shading: isImplied && !scene.shading ? undefined : stated });
  }
  return {
    ...withView(scene, place.view, { shading: undefined }),
    shading: isImplied ? undefined : stated,
  };
}

/** What is drawn, as it would be saved. */
export function lookOfTarget({ drawn, views, place }: Target, name: string): StoredLook {
  const mode = drawn.mode === 'slice' || drawn.mode === 'hidden' ? undefined : drawn.mode;
  const { enabled, ambient, diffuse, specular, power } = views[place.view].shading;
  const settings = (SETTINGS_OF_MODE[drawn.mode] ?? []).filter((key) => isStorable(drawn[key]));
  return {
    name,
    mode,
    transferFunction: drawn.transferFunction,
    shading: { enabled, ambient, diffuse, specular, power },
    ...Object.fromEntries(settings.map((key) => [key, drawn[key]])),
  };
}

export function isInUse(look: AnyLook, target: Target): boolean {
  const { place, drawn, field } = target;
  if (!isPreset(look)) {
    const parts = ['color', 'opacity', 'gradientOpacity'] as const;
    return (
      (look.mode ?? drawn.mode) === drawn.mode &&
      parts.every((part) => isSame(look.transferFunction[part], drawn.transferFunction[part]))
    );
  }
  const stated = HOLDERS.map((holder) => settingsAt(target, place, holder)?.transferFunction).findLast(
    Boolean,
  );
  if (stated) return stated === look.name;
  return (
    target.holder !== 'object' &&
    !target.isGreyWindow &&
    defaultPreset(field, drawn.mode, place.layer > 0) === look
  );
}

/** The target's field by itself, from the front, in this look. */
export function sceneOfLook({ scene, scanOf, place, field, channel }: Target, look: AnyLook): Scene {
  const { source, series, raw, frame, components } = scene.layers[place.layer];
  const channels = channel.scan.profiles.map((_, index) => ({ visible: index === place.channel }));
  const plain: Scene = {
    layers: [{ source, series, raw, frame, components, channels }],
    views: [{ mode: 'composite' }],
    sampling: { distance: Math.max(field.voxel / 2, field.diagonal / THUMBNAIL_STEPS) },
  };
  return withLook(
    { scene: plain, scanOf, views: resolveViews(plain, scanOf) },
    { view: 0, layer: 0, channel: place.channel },
    look,
  );
}
