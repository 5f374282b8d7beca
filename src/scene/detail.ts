import type { Scan } from '../volume/scan.ts';
import { type Channel, DEFAULT_LABEL_OPACITY, overlayOf } from './channels.ts';
import { type ResolvedView, usualStep } from './resolve.ts';
import type { Layer, Scene } from './schema.ts';

/** A finer part of a scan or a label map, if one has been read. */
export type DetailLookup = (scan: Scan) => Scan | undefined;

/** The same views, drawn from the finer parts wherever a ray is inside them. Every default stays as it was. */
export function withDetails(
  scene: Scene,
  views: readonly ResolvedView[],
  detailOf: DetailLookup,
): ResolvedView[] {
  return views.map((view, index) => {
    const labelOpacity = scene.views?.[index].slice?.labelOpacity ?? DEFAULT_LABEL_OPACITY;
    const details = view.channels.map((channel) =>
      detailChannel(channel, scene.layers[channel.layer], labelOpacity, detailOf),
    );
    const finest = Math.min(...details.flatMap((detail) => (detail ? usualStep(detail.scan) : [])));
    if (finest === Infinity) return view;
    const halvings = scene.sampling?.distance ? 0 : Math.round(Math.log2(view.sampling.distance / finest));
    const stride = 2 ** Math.max(halvings, 0);
    return {
      ...view,
      channels: view.channels.map((channel, place) => ({ ...channel, stride, detail: details[place] })),
      sampling: { ...view.sampling, distance: view.sampling.distance / stride },
    };
  });
}

/** The channels and then their details, which is the order in which the shaders number them. */
export function levelsOf<T extends { readonly detail?: T }>(channels: readonly T[]): T[] {
  return [...channels, ...channels.flatMap(({ detail }) => detail ?? [])];
}

function detailChannel(
  channel: Channel,
  layer: Layer,
  labelOpacity: number,
  detailOf: DetailLookup,
): Channel | undefined {
  const scan = detailOf(channel.scan);
  const labelScan = channel.labelScan && detailOf(channel.labelScan);
  if (!scan && !labelScan) return undefined;
  const labelled = labelScan && {
    labelScan,
    overlay: channel.overlay && overlayOf(layer, labelScan, labelOpacity),
  };
  return { ...channel, scan: scan ?? channel.scan, ...labelled };
}
