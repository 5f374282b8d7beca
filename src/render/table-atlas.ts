import { type Density, type Table, buildTable } from '../transfer/table.ts';
import type { Interval, TransferFunction } from '../transfer/transfer-function.ts';
import { InputError } from '../volume/input-error.ts';

/** ROW_LENGTH in classifying.wgsl. */
const ROW_LENGTH = 4096;

/** An entry's index must be a whole number in f32. */
const MOST_ROWS = 2 ** 24 / ROW_LENGTH;

export interface PlacedTable {
  readonly table: Table;
  /** The Table struct of layouts.wgsl. Its `perRow` is known once the atlas has been uploaded. */
  readonly place: Record<'start' | 'nodes' | 'origin' | 'nodesPerUnit' | 'perRow', number>;
}

/** Lays the tables of a view end to end in one texture, each of them once. */
export class TableAtlas {
  readonly #placed = new Map<string, PlacedTable>();
  #length = 0;

  add(transfer: TransferFunction, values: Interval, density: Density): PlacedTable {
    const key = JSON.stringify([transfer.color, transfer.opacity, values, density]);
    const known = this.#placed.get(key);
    if (known) return known;
    const table = buildTable(transfer, values, density);
    const { nodes, origin, cell, entries } = table;
    const placed = {
      table,
      place: { start: this.#length, nodes, origin, nodesPerUnit: 1 / cell, perRow: 0 },
    };
    this.#placed.set(key, placed);
    this.#length += entries.length / 4;
    if (this.#length > MOST_ROWS * ROW_LENGTH)
      throw new InputError('The view has too many different transfer functions.');
    return placed;
  }

  upload(device: GPUDevice): GPUTexture {
    const rows = Math.ceil(this.#length / ROW_LENGTH);
    const entries = new Float32Array(4 * rows * ROW_LENGTH);
    for (const { table, place } of this.#placed.values()) {
      entries.set(table.entries, 4 * place.start);
      place.perRow = 1 / rows;
    }
    const texture = device.createTexture({
      size: [ROW_LENGTH, rows],
      format: 'rgba32float',
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
    });
    device.queue.writeTexture({ texture }, entries, { bytesPerRow: 16 * ROW_LENGTH }, [ROW_LENGTH, rows]);
    return texture;
  }
}
