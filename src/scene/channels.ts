import { type Interval, type TransferFunction, flatColor } from '../transfer/transfer-function.ts';
import type { Vec3 } from '../volume/geometry.ts';
import { InputError } from '../volume/input-error.ts';
import { censusOf } from '../volume/label-census.ts';
import type { Component } from '../volume/profile.ts';
import type { Scan } from '../volume/scan.ts';
import { objectsOf } from './default-objects.ts';
import type { RunMode, ViewMode } from './mode-names.ts';
import { type Optics, type OpticsContext, inherit, resolveOptics } from './optics.ts';
import type { Layer, OpticsSettings, SceneObject, View } from './schema.ts';
import { type ScanLookup, componentsOf, describeLabel, labelScanOf, summaryOf } from './sources.ts';

export interface DrawnObject extends Optics {
  readonly mode: RunMode | 'hidden';
  readonly labels?: readonly number[];
  readonly range?: Interval;
  readonly opacity: number;
  readonly importance: number;
}

/** One scalar field as a view draws it: a layer, or one of its components. */
export interface Channel {
  readonly layer: number;
  readonly scan: Scan;
  readonly frame: number;
  readonly component: Component;
  /** Only if the view uses labels. */
  readonly labelScan?: Scan;
  /** For a slice: the colour and opacity of each label of the census. */
  readonly overlay?: readonly (readonly number[])[];
  /** The first that matches a sample owns it. A view that is not two-level has one, which owns all. */
  readonly objects: readonly DrawnObject[];
  /** The same channel on a finer copy of a part of its scan or its labels. */
  readonly detail?: Channel;
  /** How many of the view's steps lie between samples, where another level has made those shorter. */
  readonly stride?: number;
}

const COMPONENT_TINTS: readonly Vec3[] = [
  [1, 0.3, 0.75],
  [0.3, 1, 0.4],
  [0.3, 0.65, 1],
  [1, 0.85, 0.3],
];
export const DEFAULT_LABEL_OPACITY = 0.35;

export function channelsOf(
  layer: Layer,
  index: number,
  view: View,
  mode: ViewMode,
  scanOf: ScanLookup,
): Channel[] {
  const scan = scanOf(layer);
  const { frame = 0 } = layer;
  if (frame >= scan.volume.frames.length) {
    throw new InputError(
      `The scene's "layers[${index}].frame" is ${frame}, but the last frame is ${scan.volume.frames.length - 1}.`,
    );
  }
  const components = componentsOf(layer, scan);
  const labelScan = labelScanOf(layer, scanOf);
  return components.flatMap((component, place): Channel[] => {
    const own = layer.channels?.[place];
    if (layer.visible === false || own?.visible === false) return [];
    // A view's settings are in the units of the first layer.
    const settings = inherit<OpticsSettings>(layer, own, index === 0 ? view : undefined);
    const tint = components.length > 1 ? COMPONENT_TINTS[place] : undefined;
    const context = { field: summaryOf(scan, component), isOverlay: index > 0, tint };
    const channel = { layer: index, scan, frame, component };
    const whole = { opacity: layer.opacity ?? 1, importance: 0 };

    if (mode === 'two-level') {
      const isPlainOverlay = index > 0 && !layer.objects && !labelScan;
      const objects = (isPlainOverlay ? [{}] : objectsOf(layer, scanOf)).map((object) =>
        drawnObject(object, settings, context, layer, labelScan),
      );
      const usesLabels = objects.some(({ labels }) => labels);
      if (usesLabels && !labelScan)
        throw new InputError(
          `The scene's "layers[${index}].objects" name labels, but the layer has no "labels".`,
        );
      return [{ ...channel, objects, labelScan: usesLabels ? labelScan : undefined }];
    }
    const optics = resolveOptics(settings, mode, context);
    if (mode !== 'slice') return [{ ...channel, objects: [{ ...optics, ...whole, mode }] }];

    const isWindowed = index === 0 && !tint && !view.transferFunction;
    const transferFunction = isWindowed ? greyWindow(optics, scan) : optics.transferFunction;
    const labelOpacity = place === 0 ? (view.slice?.labelOpacity ?? DEFAULT_LABEL_OPACITY) : 0;
    const labelled = labelScan &&
      labelOpacity > 0 && { labelScan, overlay: overlayOf(layer, labelScan, labelOpacity) };
    return [{ ...channel, ...labelled, objects: [{ ...optics, ...whole, mode, transferFunction }] }];
  });
}

/** A channel that shows nothing, and that rays therefore leap over. */
export function clearChannel(scan: Scan): Channel {
  const [component] = componentsOf({ source: '' }, scan);
  const context = { field: summaryOf(scan, component), isOverlay: false };
  const optics = resolveOptics({ transferFunction: { opacity: [[0, 0]] } }, 'composite', context);
  return {
    layer: 0,
    scan,
    frame: 0,
    component,
    objects: [{ ...optics, mode: 'composite', opacity: 1, importance: 0 }],
  };
}

function drawnObject(
  object: SceneObject,
  inherited: OpticsSettings,
  context: OpticsContext,
  layer: Layer,
  labelScan?: Scan,
): DrawnObject {
  const { labels, range, mode = 'composite', color, importance = 0 } = object;
  const opacity = (object.opacity ?? 1) * (layer.opacity ?? 1);
  const settings = inherit(inherited, object);
  const label = labels?.at(0);
  const tint = label !== undefined && labelScan ? describeLabel(label, layer, labelScan).color : context.tint;
  const optics = resolveOptics(settings, mode === 'hidden' ? 'composite' : mode, { ...context, tint });

  // With nothing else said, a labelled or ranged object is solid up to its own boundary.
  const isBounded = labels !== undefined || range !== undefined;
  let { transferFunction } = optics;
  if (isBounded && !settings.transferFunction && (mode === 'composite' || mode === 'mida')) {
    transferFunction = { ...transferFunction, opacity: [[0, 0.6]], unitDistance: context.field.voxel };
  }
  return {
    ...optics,
    transferFunction: color ? { ...transferFunction, color: flatColor(color) } : transferFunction,
    threshold:
      settings.threshold ?? (isBounded ? (range?.[0] ?? context.field.profile.min) : optics.threshold),
    mode: object.visible === false || opacity === 0 ? 'hidden' : mode,
    labels,
    range,
    opacity,
    importance,
  };
}

function greyWindow({ window, level }: Optics, { volume }: Scan): TransferFunction {
  const [low, high] = volume.inverted ? [1, 0] : [0, 1];
  return {
    color: [
      [level - window / 2, low, low, low],
      [level + window / 2, high, high, high],
    ],
    opacity: [[level, 1]],
    unitDistance: 1,
  };
}

/** A label takes the colour and visibility of the first object that names it. */
export function overlayOf(layer: Layer, labelScan: Scan, opacity: number): number[][] {
  return censusOf(labelScan.volume).labels.map((label) => {
    const object = layer.objects?.find(({ labels }) => labels?.includes(label));
    const isShown = label !== 0 && object?.visible !== false && object?.mode !== 'hidden';
    return [...(object?.color ?? describeLabel(label, layer, labelScan).color), isShown ? opacity : 0];
  });
}
