import { objectsOf } from '../../../scene/default-objects.ts';
import { inherit } from '../../../scene/optics.ts';
import { resolveViews } from '../../../scene/resolve.ts';
import type { OpticsSettings, Scene, SceneObject } from '../../../scene/schema.ts';
import type { ScanLookup } from '../../../scene/sources.ts';
import { type TransferFunction, colorAt, flatColor } from '../../../transfer/transfer-function.ts';
import { withChannel, withLayer, withView } from '../../edits.ts';
import type { Selection } from '../../workbench.ts';
import { HOLDERS, type Holder, type Target, isComparison, settingsAt, targetAt } from './target.ts';

/** The settings whose defaults come from the preset in use. */
export const MARKS = ['threshold', 'isoValues', 'averageRange'] as const;
type Mark = (typeof MARKS)[number];
export type Marks = Pick<OpticsSettings, Mark>;

export function writeAt(
  scene: Scene,
  scanOf: ScanLookup,
  place: Selection,
  holder: Holder,
  change: OpticsSettings,
): Scene {
  switch (holder) {
    case 'layer':
      return withLayer(scene, place.layer, change);
    case 'channel':
      return withChannel(scene, place.layer, place.channel, change);
    case 'view':
      return withView(scene, place.view, change);
    case 'object':
      return withObject(scene, scanOf, place, change);
  }
}

/** Objects that the layer had by default are written out. */
export function withObject(scene: Scene, scanOf: ScanLookup, place: Selection, change: SceneObject): Scene {
  const objects = objectsOf(scene.layers[place.layer], scanOf).map((object, index) =>
    index === place.object ? { ...object, ...change } : object,
  );
  return withLayer(scene, place.layer, { objects });
}

/** Writes each setting where it takes effect: beside the function, unless something there overrides it. */
function writeSettings(scene: Scene, { scanOf, place, holder }: Target, settings: OpticsSettings): Scene {
  return Object.entries(settings).reduce((written, [key, value]) => {
    const overriding = HOLDERS.slice(HOLDERS.indexOf(holder)).findLast(
      (other) => settingsAt({ scene, scanOf }, place, other)?.[key as keyof OpticsSettings] !== undefined,
    );
    return writeAt(written, scanOf, place, overriding ?? holder, { [key]: value });
  }, scene);
}

/** Changes the target's settings, and nothing else that is seen. */
export function withSettings(
  target: Target,
  settings: OpticsSettings & { readonly transferFunction?: TransferFunction },
): Scene {
  const { transferFunction } = settings;
  let scene = writeSettings(target.scene, target, inherit(settings));
  if (transferFunction && target.holder === 'object') {
    // An object's own colour overrides the function's, so it stays only as long as the two agree.
    const plain = colorAt(transferFunction, 0);
    const color = isSame(transferFunction.color, flatColor(plain)) ? plain : undefined;
    scene = withObject(scene, target.scanOf, target.place, { color });
  }
  // Every step of a drag but the first ends here.
  const wasOwn = typeof settingsAt(target, target.place, target.holder)?.transferFunction === 'object';
  if (wasOwn && target.holder !== 'object') return scene;
  return keepDefaults(
    scene,
    target,
    MARKS.filter((mark) => settings[mark] !== undefined),
  );
}

/** A preset or a default brings a mode, shading and marks, and an own function brings none: they are written out. */
export function keepDefaults(changed: Scene, target: Target, replaced: readonly Mark[] = []): Scene {
  const { scanOf, place, views } = target;
  let scene = changed;
  // A view's shading and marks follow from its mode, so modes are settled first.
  resolveViews(scene, scanOf).forEach(({ mode }, index) => {
    if (mode !== views[index].mode) scene = withView(scene, index, { mode: views[index].mode });
  });
  const kept = MARKS.filter((mark) => !replaced.includes(mark));
  // On the layer, one view's marks would reach the others.
  const isShared = target.holder === 'layer' && target.canBelongToView && isComparison(views);
  const marks = Object.fromEntries(kept.map((mark) => [mark, target.drawn[mark]]));
  if (!target.isGreyWindow)
    scene = withMarks(scene, isShared ? { ...target, holder: 'view' } : target, marks);

  const after = { scene, scanOf, views: resolveViews(scene, scanOf) };
  views.forEach(({ mode, shading }, view) => {
    if (mode === 'slice') return;
    if (!isSame(shading, after.views[view].shading)) {
      scene = isComparison(views) ? withView(scene, view, { shading }) : { ...scene, shading };
    }
    if (view === place.view || !target.canBelongToView || mode === 'two-level') return;
    const [was, is] = [target, after].map((shown) => targetAt(shown, { ...place, view })?.drawn);
    for (const mark of kept) {
      if (!isSame(was?.[mark], is?.[mark]) && isStorable(was?.[mark]))
        scene = withView(scene, view, { [mark]: was?.[mark] });
    }
  });
  return scene;
}

/** Writes those of the marks that the target would not otherwise have. */
export function withMarks(scene: Scene, target: Target, marks: Marks): Scene {
  const { scanOf, place } = target;
  const drawn = targetAt({ scene, scanOf, views: resolveViews(scene, scanOf) }, place)?.drawn;
  const missing = MARKS.filter((mark) => isStorable(marks[mark]) && !isSame(marks[mark], drawn?.[mark]));
  return writeSettings(scene, target, Object.fromEntries(missing.map((mark) => [mark, marks[mark]])));
}

/** An average of all values has a range without ends, which JSON cannot hold. */
export function isStorable(mark: Marks[Mark]): boolean {
  return mark !== undefined && [mark].flat().every(Number.isFinite);
}

export function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
