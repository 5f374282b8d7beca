import { bufferWith } from '../gpu/buffers.ts';
import { type StructValue, finiteFloat } from '../gpu/type-layout.ts';
import type { Channel, DrawnObject } from '../scene/channels.ts';
import { levelsOf } from '../scene/detail.ts';
import type { RunMode } from '../scene/mode-names.ts';
import { bandsOf, justPast } from '../scene/ownership.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { type Interval, colorAt, opacityAt } from '../transfer/transfer-function.ts';
import { censusOf } from '../volume/label-census.ts';
import { profileFor } from '../volume/scan.ts';
import type { Context } from './context.ts';
import { pack } from './layouts.ts';
import { MODES, RUN_MODES } from './modes.ts';
import { TableAtlas } from './table-atlas.ts';

interface Start {
  readonly firstObject: number;
  readonly firstLabel: number;
}

/** A view's objects, their transfer functions and who owns what, as the shaders' storage buffers. */
export interface ObjectTables {
  readonly buffers: Readonly<Record<'objects' | 'surfaces' | 'gaps' | 'bands' | 'labels', GPUBuffer>>;
  /** The tables of all transfer functions. */
  readonly texture: GPUTexture;
  /** Where the entries of each channel, and then of each detail, begin. */
  readonly starts: readonly Start[];
  /** The Optics of each channel's first object, if it has any. */
  readonly firstObjects: readonly StructValue[];
  /** Equal for tables that leave the same blocks empty. */
  readonly emptiness: string;
  readonly skipsByGradient: boolean;
  destroy(): void;
}

type ShownObject = DrawnObject & { readonly mode: RunMode };

const NO_OBJECT = 0xffffffff;
const NO_VALUES: Interval = [Infinity, -Infinity];

/** In voxels. One odd voxel then shows with more than half of its height at some sample. */
const JOINED_SPACING = 0.7;

export function isShown(object: DrawnObject): object is ShownObject {
  return object.mode !== 'hidden';
}

/** The importances that the view tells apart, ascending. */
export function importancesOf({ channels, cutaway }: ResolvedView): number[] {
  const importances = channels.flatMap(({ objects }) =>
    objects.filter(isShown).map(({ importance }) => importance),
  );
  return cutaway > 0 ? [...new Set(importances)].sort((a, b) => a - b) : [];
}

export function objectTables({ device, lease }: Context, view: ResolvedView): Promise<ObjectTables> {
  const importances = importancesOf(view);
  // JSON writes both infinities as null, but each can stand in only one place.
  const key = levelsOf(view.channels).flatMap(({ scan, component, labelScan, overlay, objects }) => [
    scan,
    labelScan,
    JSON.stringify([component, overlay, objects]),
  ]);
  return lease.get(['objects', view.slice.mode, importances.join(), ...key], () => {
    const builder = new TableBuilder(RUN_MODES.indexOf(view.slice.mode), importances);
    const starts = levelsOf(view.channels.map((channel) => builder.addChannel(channel)));
    const { objects, gaps, bands, labels } = builder;
    const texture = builder.atlas.upload(device);
    const storage = (data: ArrayBuffer | Float32Array): GPUBuffer =>
      bufferWith(device, GPUBufferUsage.STORAGE, data);
    const buffers = {
      objects: storage(pack('Optics', ...objects)),
      surfaces: storage(pack('Surface', ...builder.surfaces)),
      gaps: storage(Float32Array.from(gaps.flat(), finiteFloat)),
      bands: storage(pack('Band', ...bands)),
      labels: storage(pack('Label', ...labels)),
    };
    const leastGradients = objects.map(({ leastGradient }) => leastGradient as number);
    return {
      buffers,
      texture,
      starts,
      firstObjects: view.channels.map((_, index) => objects.at(starts[index].firstObject) ?? {}),
      emptiness: JSON.stringify([
        gaps,
        objects.map((object) => object.gaps),
        leastGradients,
        bands,
        labels.map(({ firstBand }) => firstBand),
      ]),
      skipsByGradient: leastGradients.some((least) => least >= 0),
      destroy: () => [texture, ...Object.values(buffers)].forEach((resource) => resource.destroy()),
    };
  });
}

class TableBuilder {
  readonly objects: StructValue[] = [];
  readonly gaps: Interval[] = [];
  readonly bands: StructValue[] = [];
  readonly labels: StructValue[] = [];
  readonly surfaces: StructValue[] = [];
  readonly atlas = new TableAtlas();
  readonly #firstBands = new Map<string, number>();
  readonly #slabMode: number;
  readonly #importances: readonly number[];

  constructor(slabMode: number, importances: readonly number[]) {
    this.#slabMode = slabMode;
    this.#importances = importances;
  }

  /** A detail shares its channel's objects, so that a run goes on from one into the other. */
  addChannel(channel: Channel): Start & { detail?: Start } {
    const profiles = levelsOf([channel]).map(({ scan, component }) => profileFor(scan, component));
    const values = [
      Math.min(...profiles.map(({ min }) => min)),
      Math.max(...profiles.map(({ max }) => max)),
    ] as const;
    const firstObject = this.objects.length;
    const places = channel.objects.map((object) =>
      isShown(object) ? this.#addObject(object, values) : NO_OBJECT,
    );
    const startOf = (level: Channel): Start => ({ firstObject, firstLabel: this.#addLabels(level, places) });
    return { ...startOf(channel), detail: channel.detail && startOf(channel.detail) };
  }

  #addLabels({ objects, labelScan, overlay }: Channel, places: readonly number[]): number {
    const first = this.labels.length;
    (labelScan ? censusOf(labelScan.volume).labels : [0]).forEach((label, index) => {
      const owners = bandsOf(objects, label).map(({ upTo, object }) => ({
        upTo,
        object: object === undefined ? NO_OBJECT : places[object],
      }));
      const merged = owners.filter(({ object }, band) => object !== owners.at(band + 1)?.object);
      const bytes = Uint8ClampedArray.from(overlay?.[index] ?? [0, 0, 0, 0], (part) => 255 * part);
      this.labels.push({
        firstBand: this.#addBands(merged),
        overlay: new DataView(bytes.buffer).getUint32(0, true),
      });
    });
    return first;
  }

  #addObject(object: ShownObject, values: Interval): number {
    const mode = MODES[object.mode];
    const transfer = object.transferFunction;
    const { table, place } = this.atlas.add(transfer, values, mode.density ?? 'extinction');
    const gradientFactor = transfer.gradientOpacity && {
      ...transfer,
      color: [[0, 1, 1, 1] as const],
      opacity: transfer.gradientOpacity,
    };
    const gaps = mode.gaps(object, table.gaps);
    const leastGradient = mode.leastGradient?.(object) ?? -Infinity;
    const surfaces = (mode.surfaces?.(object) ?? []).map((level) => {
      // The level itself lies a little below the value that the user gave, which may be at a step.
      const value = justPast(justPast(level, 1), 1);
      return {
        level,
        below: justPast(level, -1),
        color: [...colorAt(transfer, value), opacityAt(transfer, value)],
      };
    });
    this.objects.push({
      table: place,
      densityBelow: table.densityBelow,
      densityAbove: table.densityAbove,
      gradientTable: gradientFactor && this.atlas.add(gradientFactor, [0, Infinity], 'opacity').place,
      visible: [
        table.gaps.find(([low]) => low === -Infinity)?.[1] ?? -Infinity,
        table.gaps.find(([low, high]) => low > -Infinity && high === Infinity)?.[0] ?? Infinity,
      ],
      quiet: gaps.at(0) ?? NO_VALUES,
      secondGap: gaps.at(1) ?? NO_VALUES,
      range: mode.range?.(object),
      surfaces: [this.surfaces.length, surfaces.length],
      mode: RUN_MODES.indexOf(object.mode),
      slabMode: this.#slabMode,
      importance: Math.max(this.#importances.indexOf(object.importance), 0),
      opacity: object.opacity,
      unitDistance: transfer.unitDistance,
      smoothWidth: table.smoothWidth,
      joinedWidth: mode.joins === 'smooth' ? table.smoothWidth : Infinity,
      joinedValues: (mode.joins === 'in range' ? mode.range?.(object) : undefined) ?? [-Infinity, Infinity],
      joinedSpacing: mode.takesEveryStep ? 0 : JOINED_SPACING,
      gamma: object.gamma,
      power: object.power,
      gaps: [this.gaps.length, gaps.length],
      leastGradient,
      hidesOnlyQuiet: Number(gaps.length <= 1 && leastGradient < 0),
    });
    this.gaps.push(...gaps);
    this.surfaces.push(...surfaces);
    return this.objects.length - 1;
  }

  #addBands(bands: readonly { upTo: number; object: number }[]): number {
    const key = JSON.stringify(bands);
    const first = this.#firstBands.get(key) ?? this.bands.length;
    if (first === this.bands.length) {
      this.#firstBands.set(key, first);
      bands.forEach(({ upTo, object }, band) =>
        this.bands.push({ range: [band > 0 ? bands[band - 1].upTo : -Infinity, upTo], object }),
      );
    }
    return first;
  }
}
