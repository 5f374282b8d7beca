import type { Channel, DrawnObject } from '../../../scene/channels.ts';
import { objectsOf } from '../../../scene/default-objects.ts';
import type { ResolvedView } from '../../../scene/resolve.ts';
import type { OpticsSettings, Scene } from '../../../scene/schema.ts';
import { type ScanLookup, componentsOf, labelScanOf, summaryOf } from '../../../scene/sources.ts';
import type { FieldSummary } from '../../../transfer/look.ts';
import type { Selection, Workbench } from '../../workbench.ts';

/** The places in a scene that can hold a transfer function. Each overrides those before it. */
export const HOLDERS = ['layer', 'channel', 'view', 'object'] as const;
export type Holder = (typeof HOLDERS)[number];

export interface Shown {
  readonly scene: Scene;
  readonly views: readonly ResolvedView[];
  readonly scanOf: ScanLookup;
}

/** The transfer function that the controls act on. */
export interface Target extends Shown {
  /** Has an object whenever the layer is drawn as objects. */
  readonly place: Selection;
  readonly channel: Channel;
  readonly drawn: DrawnObject;
  readonly field: FieldSummary;
  /** Where an edit is written. */
  readonly holder: Holder;
  /** Whether the function could belong to one view. Those of overlays and components cannot. */
  readonly canBelongToView: boolean;
  /** Whether this is a slice in greys, which the layer's window and level decide. */
  readonly isGreyWindow: boolean;
}

export function shownOn({ viewer: { scene, views, library } }: Workbench): Shown | undefined {
  return scene && { scene, views, scanOf: library.scanOf };
}

/** Clicking in a slice chooses it, but the function of interest is still that of the 3D view beside it. */
export function chosenTarget(shown: Shown, selection: Selection): Target | undefined {
  const { scene, views } = shown;
  const isPlainSlice =
    views[selection.view].mode === 'slice' && !scene.views?.[selection.view].transferFunction;
  const spatial = views.findIndex(({ mode }) => mode !== 'slice');
  return targetAt(shown, isPlainSlice && spatial >= 0 ? { ...selection, view: spatial } : selection);
}

/** Undefined if the layer or component is hidden, or has no object. */
export function targetAt({ scene, views, scanOf }: Shown, selection: Selection): Target | undefined {
  const layer = scene.layers[selection.layer];
  const { mode, channels } = views[selection.view];
  const components = componentsOf(layer, scanOf(layer));
  const index = selection.channel < components.length ? selection.channel : 0;
  const channel = channels.find(
    (other) => other.layer === selection.layer && other.component === components[index],
  );
  if (!channel?.objects.length) return undefined;

  const hasObjects =
    mode === 'two-level' && Boolean(selection.layer === 0 || layer.objects || labelScanOf(layer, scanOf));
  const firstShown = Math.max(
    channel.objects.findIndex((object) => object.mode !== 'hidden'),
    0,
  );
  const place = {
    ...selection,
    channel: index,
    object: hasObjects ? (selection.object ?? firstShown) : undefined,
  };
  const canBelongToView = selection.layer === 0 && components.length === 1;
  const has = (holder: Holder): boolean =>
    settingsAt({ scene, scanOf }, place, holder)?.transferFunction !== undefined;

  function holderOf(): Holder {
    if (hasObjects) return 'object';
    if (has('view') || (canBelongToView && mode === 'slice')) return 'view';
    if (has('channel') || components.length > 1) return 'channel';
    // Views that each draw their own mode's default must not be given one another's function.
    return canBelongToView && !has('layer') && isComparison(views) ? 'view' : 'layer';
  }
  return {
    scene,
    views,
    scanOf,
    place,
    channel,
    drawn: channel.objects[place.object ?? 0],
    field: summaryOf(channel.scan, channel.component),
    holder: holderOf(),
    canBelongToView,
    isGreyWindow: canBelongToView && mode === 'slice' && !has('view'),
  };
}

export function isComparison(views: readonly ResolvedView[]): boolean {
  return views.filter(({ mode }) => mode !== 'slice').length > 1;
}

type Held = Pick<Shown, 'scene' | 'scanOf'>;

/** Undefined if the holder has no say at this place. */
export function settingsAt(
  { scene, scanOf }: Held,
  place: Selection,
  holder: Holder,
): OpticsSettings | undefined {
  const layer = scene.layers[place.layer];
  switch (holder) {
    case 'layer':
      return layer;
    case 'channel':
      return layer.channels?.[place.channel];
    case 'view':
      return place.layer === 0 ? scene.views?.[place.view] : undefined;
    case 'object':
      return place.object === undefined ? undefined : objectsOf(layer, scanOf)[place.object];
  }
}
