import { bufferWith } from '../gpu/buffers.ts';
import { type StructValue, finiteFloat } from '../gpu/type-layout.ts';
import type { Channel, DrawnObject } from '../scene/channels.ts';
import type { RunMode } from '../scene/mode-names.ts';
import { bandsOf, justPast } from '../scene/ownership.ts';
import type { ResolvedView } from '../scene/resolve.ts';
import { type Density, type Table, buildTable } from '../transfer/table.ts';
import { type Interval, type TransferFunction, colorAt, opacityAt } from '../transfer/transfer-function.ts';
import { censusOf } from '../volume/label-census.ts';
import { profileFor } from '../volume/scan.ts';
import type { Context } from './context.ts';
import { pack } from './layouts.ts';
import { MODES, RUN_MODES } from './modes.ts';

/** A view's objects, their transfer functions and who owns what, as the shaders' storage buffers. */
export interface ObjectTables {
  readonly buffers: Readonly<Record<'objects' | 'tables' | 'gaps' | 'bands' | 'labels', GPUBuffer>>;
  /** Where each channel's entries begin. */
  readonly starts: readonly { readonly firstObject: number; readonly firstLabel: number }[];
  /** Equal for tables that leave the same blocks empty. */
  readonly emptiness: string;
  readonly skipsByGradient: boolean;
  destroy(): void;
}

type ShownObject = DrawnObject & { readonly mode: RunMode };

const NO_OBJECT = 0xffffffff;
const NO_VALUES: Interval = [Infinity, -Infinity];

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
  const key = view.channels.flatMap(({ scan, component, labelScan, overlay, objects }) => [
    scan,
    labelScan,
    JSON.stringify([component, overlay, objects]),
  ]);
  return lease.get(['objects', view.slice.mode, importances.join(), ...key], () => {
    const builder = new TableBuilder(RUN_MODES.indexOf(view.slice.mode), importances);
    const starts = view.channels.map((channel) => builder.addChannel(channel));
    const { objects, gaps, bands, labels } = builder;
    const storage = (data: ArrayBuffer | Float32Array): GPUBuffer =>
      bufferWith(device, GPUBufferUsage.STORAGE, data);
    const buffers = {
      objects: storage(pack('Optics', ...objects)),
      tables: storage(builder.joinEntries()),
      gaps: storage(Float32Array.from(gaps.flat(), finiteFloat)),
      bands: storage(pack('Band', ...bands)),
      labels: storage(pack('Label', ...labels)),
    };
    const leastGradients = objects.map(({ leastGradient }) => leastGradient as number);
    return {
      buffers,
      starts,
      emptiness: JSON.stringify([
        gaps,
        objects.map((object) => object.gaps),
        leastGradients,
        bands,
        labels.map(({ firstBand }) => firstBand),
      ]),
      skipsByGradient: leastGradients.some((least) => least >= 0),
      destroy: () => Object.values(buffers).forEach((buffer) => buffer.destroy()),
    };
  });
}

class TableBuilder {
  readonly objects: StructValue[] = [];
  readonly gaps: Interval[] = [];
  readonly bands: StructValue[] = [];
  readonly labels: StructValue[] = [];
  readonly #entries: Float32Array[] = [];
  #entryCount = 0;
  readonly #tables = new Map<string, { table: Table; place: StructValue }>();
  readonly #firstBands = new Map<string, number>();
  readonly #slabMode: number;
  readonly #importances: readonly number[];

  constructor(slabMode: number, importances: readonly number[]) {
    this.#slabMode = slabMode;
    this.#importances = importances;
  }

  addChannel({ scan, component, objects, labelScan, overlay }: Channel): ObjectTables['starts'][number] {
    const start = { firstObject: this.objects.length, firstLabel: this.labels.length };
    const { min, max } = profileFor(scan, component);
    const places = objects.map((object) =>
      isShown(object) ? this.#addObject(object, [min, max]) : NO_OBJECT,
    );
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
    return start;
  }

  joinEntries(): Float32Array {
    const joined = new Float32Array(4 * this.#entryCount);
    let offset = 0;
    for (const entries of this.#entries) {
      joined.set(entries, offset);
      offset += entries.length;
    }
    return joined;
  }

  #addObject(object: ShownObject, values: Interval): number {
    const mode = MODES[object.mode];
    const transfer = object.transferFunction;
    const { table, place } = this.#addTable(transfer, values, mode.density ?? 'extinction');
    const gradientFactor = transfer.gradientOpacity && {
      ...transfer,
      color: [[0, 1, 1, 1] as const],
      opacity: transfer.gradientOpacity,
    };
    const gaps = mode.gaps(object, table.gaps);
    const surfaces = (mode.surfaces?.(object) ?? []).map((level) => {
      // The level itself lies a little below the value that the user gave, which may be at a step.
      const value = justPast(justPast(level, 1), 1);
      return [level, justPast(level, -1), 0, 0, ...colorAt(transfer, value), opacityAt(transfer, value)];
    });
    this.objects.push({
      table: place,
      gradientTable: gradientFactor && this.#addTable(gradientFactor, [0, Infinity], 'opacity').place,
      visible: [
        table.gaps.find(([low]) => low === -Infinity)?.[1] ?? -Infinity,
        table.gaps.find(([low, high]) => low > -Infinity && high === Infinity)?.[0] ?? Infinity,
      ],
      quiet: gaps.at(0) ?? NO_VALUES,
      range: mode.range?.(object),
      surfaces: [this.#addEntries(Float32Array.from(surfaces.flat(), finiteFloat)), surfaces.length],
      mode: RUN_MODES.indexOf(object.mode),
      slabMode: this.#slabMode,
      importance: Math.max(this.#importances.indexOf(object.importance), 0),
      opacity: object.opacity,
      unitDistance: transfer.unitDistance,
      smoothWidth: table.smoothWidth,
      gamma: object.gamma,
      power: object.power,
      gaps: [this.gaps.length, gaps.length],
      leastGradient: mode.leastGradient?.(object) ?? -Infinity,
    });
    this.gaps.push(...gaps);
    return this.objects.length - 1;
  }

  #addTable(
    transfer: TransferFunction,
    values: Interval,
    density: Density,
  ): { table: Table; place: StructValue } {
    const key = JSON.stringify([transfer.color, transfer.opacity, values, density]);
    const known = this.#tables.get(key);
    if (known) return known;
    const table = buildTable(transfer, values, density);
    const { nodes, origin, cell, entries } = table;
    const added = {
      table,
      place: { start: this.#addEntries(entries), nodes, origin, nodesPerUnit: 1 / cell },
    };
    this.#tables.set(key, added);
    return added;
  }

  #addEntries(entries: Float32Array): number {
    const start = this.#entryCount;
    this.#entries.push(entries);
    this.#entryCount += entries.length / 4;
    return start;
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
