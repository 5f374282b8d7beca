import type { ViewMode } from '../../scene/mode-names.ts';
import { inherit } from '../../scene/optics.ts';
import type { ResolvedView } from '../../scene/resolve.ts';
import type { Scene, View } from '../../scene/schema.ts';
import { PRESETS } from '../../transfer/presets.ts';
import { viewsOf, withLayer } from '../edits.ts';
import { sliceTitleOf, withoutSlices } from '../tools/index.ts';
import { MODE_TITLES } from '../wording.ts';

export type Arrangement = 'single' | 'slices' | 'compare' | 'wipe';

export const MOST_COMPARED = 6;

const COMPARED: readonly ViewMode[] = ['composite', 'mip', 'average', 'first-hit', 'two-level'];

/** The mode that each view is drawn in, which a scene may leave to a default. */
type Drawn = readonly { readonly mode: ViewMode }[];

export function arrangementOf(scene: Scene): Arrangement {
  const views = viewsOf(scene);
  if (views.length === 1) return 'single';
  if (scene.layout === 'wipe' && views.length === 2) return 'wipe';
  return scene.layout === 'main-and-side' && views.some(({ mode }) => mode === 'slice')
    ? 'slices'
    : 'compare';
}

/** The views that stay keep their settings, and the selected one comes first. */
export function arranged(
  scene: Scene,
  drawn: Drawn,
  selected: number,
  arrangement: Exclude<Arrangement, 'slices'>,
): Scene {
  const own = arrangement === 'single' ? scene : withLookOnView(scene);
  const all = explicitViews(own, drawn);
  const kept =
    arrangementOf(scene) === 'slices'
      ? viewsOf(withoutSlices({ ...scene, views: all }))
      : [all[selected], ...all.toSpliced(selected, 1)];
  const [first, second = unusedView([first])] = kept;
  const views = {
    single: [first],
    wipe: [first, second],
    compare: COMPARED.map((mode) => kept.find((view) => view.mode === mode) ?? { mode }),
  }[arrangement];
  return { ...own, views, layout: arrangement === 'wipe' ? 'wipe' : undefined, wipe: undefined };
}

export function withAnotherView(scene: Scene, drawn: Drawn): Scene {
  const views = explicitViews(scene, drawn);
  return {
    ...scene,
    views: [...views, unusedView(views)],
    layout: scene.layout === 'wipe' ? undefined : scene.layout,
  };
}

export function withoutView(scene: Scene, index: number): Scene {
  return { ...scene, views: viewsOf(scene).toSpliced(index, 1) };
}

/** Every view then takes the first layer's function, which becomes that of this view. */
export function withSharedFunction(scene: Scene, index: number): Scene {
  const views = viewsOf(scene).map((view) => ({ ...view, transferFunction: undefined }));
  return withLayer({ ...scene, views }, 0, { transferFunction: viewsOf(scene)[index].transferFunction });
}

/** The mode, and what sets the view apart from another in that mode. */
export function captionOf({ transferFunction }: View, drawn: ResolvedView): string {
  const preset = PRESETS.find(({ name }) => name === transferFunction);
  return [
    drawn.mode === 'slice' ? sliceTitleOf(drawn) : MODE_TITLES[drawn.mode],
    preset?.title ?? (transferFunction && 'edited'),
  ]
    .filter(Boolean)
    .join(' · ');
}

/** A look that was chosen for a lone view is kept on its layer. It would not suit the modes that join it. */
function withLookOnView(scene: Scene): Scene {
  if (['compare', 'wipe'].includes(arrangementOf(scene))) return scene;
  const { transferFunction, threshold, isoValues, averageRange, ...bare } = scene.layers[0];
  const look: View = { transferFunction, threshold, isoValues, averageRange };
  const views = viewsOf(scene).map((view) => (view.mode === 'slice' ? view : inherit(look, view)));
  return { ...scene, layers: scene.layers.with(0, bare), views };
}

function explicitViews(scene: Scene, drawn: Drawn): View[] {
  return viewsOf(scene).map((view, index) => ({ ...view, mode: drawn[index].mode }));
}

function unusedView(views: readonly View[]): View {
  return { mode: [...COMPARED, 'mida' as const].find((mode) => views.every((view) => view.mode !== mode)) };
}
