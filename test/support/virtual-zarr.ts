import { once } from 'node:events';
import { type IncomingMessage, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { gzipSync } from 'node:zlib';
import { sphereflake } from './sphereflake.ts';

export const LAYOUTS = ['0.4', '0.5', 'sharded'] as const;
export type StoreLayout = (typeof LAYOUTS)[number];

/** Millimetres from one of the finest voxels to the next. The first one's centre is the origin. */
export const SPACING = 0.05;
const CHUNKS_ALONG_SHARD = 4;
const CHUNKS_IN_SHARD = CHUNKS_ALONG_SHARD ** 3;

export interface Pyramid {
  /** A power of two. */
  side: number;
  chunk: number;
  /** By default, down to a level of one chunk. */
  levels: number;
  isLabelMap: boolean;
}

/** The place of a chunk in its level, in chunks along i, j and k. A request for a shard's index names its first chunk. */
export interface ChunkPlace {
  level: number;
  position: number[];
}

/** What is to go wrong. It can be changed at any time, and touches chunks only unless it says otherwise. */
export interface Faults {
  isAbsent?: (chunk: ChunkPlace) => boolean;
  /** For anything that is not there. A bucket that forbids listing answers 403. */
  absentStatus?: number;
  /** The next `count` requests get this status, or with none a broken connection. */
  failing?: { count: number; status?: number; retryAfter?: number };
  /** These are answered only after `resume`. */
  stalls?: (chunk: ChunkPlace) => boolean;
  /** Leaves the CORS headers out of every answer. */
  refusesCrossOrigin?: boolean;
  /** Sends whole shards, which are 64 chunks. */
  ignoresRange?: boolean;
  /** Answers 403 to every request that lacks this query. */
  query?: string;
}

const noTraffic = () => ({
  /** Of bodies. */
  bytes: 0,
  /** Each one's path, and its range if it has one. */
  requests: [] as string[],
  /** Of the requests for chunks. */
  levels: new Set<number>(),
  mostAtOnce: 0,
  /** Requests that the client gave up before they were answered. */
  abandoned: 0,
});

/** Serves a sphereflake as an OME-Zarr pyramid of bytes, making each chunk when it is asked for. */
export async function serveVirtualZarr(options: Partial<Pyramid> = {}) {
  const { side = 4096, chunk = 64, levels = Math.log2(side / chunk) + 1, isLabelMap = false } = options;
  const pyramid = { side, chunk, levels, isLabelMap };
  const stalled: (() => void)[] = [];
  const store = {
    ...pyramid,
    faults: {} as Faults,
    traffic: noTraffic(),
    /** Requests under way. */
    open: 0,
    url: (layout: StoreLayout = '0.5') =>
      `http://127.0.0.1:${(server.address() as AddressInfo).port}/${layout}/flake.zarr`,
    valueAt: (level: number, i: number, j: number, k: number) => sphereflake(side, 2 ** level, i, j, k),
    resume() {
      store.faults.stalls = undefined;
      for (const go of stalled.splice(0)) go();
    },
    /** Forgets the faults and the traffic. */
    reset() {
      store.resume();
      Object.assign(store, { faults: {}, traffic: noTraffic() });
    },
    close: () => server.close().closeAllConnections(),
  };

  async function answer(request: IncomingMessage, response: ServerResponse) {
    const { faults, traffic } = store;
    const send = (status: number, body: Uint8Array = new Uint8Array(), headers = {}) => {
      response.writeHead(status, { 'content-length': body.length, ...headers }).end(body);
      traffic.bytes += body.length;
    };
    const lack = () => send(faults.absentStatus ?? 404);
    const { pathname, search } = new URL(request.url!, 'http://127.0.0.1');
    response.setHeader('cache-control', 'no-store');
    if (!faults.refusesCrossOrigin) {
      response.setHeader('access-control-allow-origin', '*');
      response.setHeader('access-control-allow-headers', 'range');
    }
    if (request.method === 'OPTIONS') return send(204);

    traffic.requests.push([pathname, request.headers.range].join(' ').trim());
    traffic.mostAtOnce = Math.max(traffic.mostAtOnce, ++store.open);
    response.on('close', () => {
      store.open--;
      if (!response.writableEnded) traffic.abandoned++;
    });
    if (faults.query !== undefined && search !== `?${faults.query}`) return send(403);

    const [, layout, key] = /^\/(0\.4|0\.5|sharded)\/flake\.zarr\/(.+)/.exec(pathname) ?? [];
    const metadata = layout && metadataOf(pyramid, layout as StoreLayout)[key];
    if (metadata) return send(200, Buffer.from(JSON.stringify(metadata)));
    const [level, k, j, i] = /^(\d+)\/(?:c\/)?(\d+)\/(\d+)\/(\d+)$/.exec(key)?.slice(1).map(Number) ?? [];
    const span = layout === 'sharded' ? CHUNKS_ALONG_SHARD : 1;
    if (!(level < levels) || Math.max(i, j, k) * span * chunk >= side / 2 ** level) return lack();

    const first = { level, position: [i * span, j * span, k * span] };
    const shard = span > 1 ? shardAt(pyramid, first, faults) : undefined;
    const range = shard && !faults.ignoresRange ? rangeOf(request, shard.size) : undefined;
    traffic.levels.add(level);
    // Lets requests that were sent together overlap, as they do on a network.
    await new Promise((go) => setTimeout(go));
    if (faults.stalls?.((range && shard?.chunkAt(range.start)) ?? first))
      await new Promise<void>((go) => stalled.push(go));
    if (response.destroyed) return;
    if (faults.failing && faults.failing.count-- > 0) {
      const { status, retryAfter } = faults.failing;
      if (status === undefined) return void response.destroy();
      return send(status, undefined, retryAfter === undefined ? {} : { 'retry-after': retryAfter });
    }
    if (!shard)
      return faults.isAbsent?.(first) ? lack() : send(200, gzipSync(voxelsOf(pyramid, first), { level: 1 }));
    if (shard.isEmpty) return lack();
    if (request.method === 'HEAD') return send(200, undefined, { 'content-length': shard.size });
    if (!range) return send(200, shard.bytes(0, shard.size));
    const { start, end } = range;
    send(206, shard.bytes(start, end), { 'content-range': `bytes ${start}-${end - 1}/${shard.size}` });
  }

  const server = createServer((request, response) => void answer(request, response)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return store;
}

export type VirtualZarr = Awaited<ReturnType<typeof serveVirtualZarr>>;

function rangeOf({ headers }: IncomingMessage, size: number) {
  const match = /^bytes=(\d*)-(\d*)$/.exec(headers.range ?? '');
  if (!match) return undefined;
  const [, from, to] = match;
  if (from === '') return { start: Math.max(size - Number(to), 0), end: size };
  return { start: Number(from), end: to === '' ? size : Math.min(Number(to) + 1, size) };
}

function voxelsOf({ side, chunk }: Pyramid, { level, position }: ChunkPlace) {
  const [left, top, front] = position.map((step) => step * chunk);
  const factor = 2 ** level;
  const voxels = new Uint8Array(chunk ** 3);
  let next = 0;
  for (let k = front; k < front + chunk; k++) {
    for (let j = top; j < top + chunk; j++) {
      for (let i = left; i < left + chunk; i++) voxels[next++] = sphereflake(side, factor, i, j, k);
    }
  }
  return voxels;
}

/** A shard's chunks are not compressed, so that its index and any range of it are known without making the rest. */
function shardAt(pyramid: Pyramid, { level, position }: ChunkPlace, { isAbsent }: Faults) {
  const chunkBytes = pyramid.chunk ** 3;
  const index = new BigUint64Array(CHUNKS_IN_SHARD * 2).fill(2n ** 64n - 1n);
  const present: ChunkPlace[] = [];
  for (let slot = 0; slot < CHUNKS_IN_SHARD; slot++) {
    const along = (axis: number) => Math.floor(slot / CHUNKS_ALONG_SHARD ** axis) % CHUNKS_ALONG_SHARD;
    const place = { level, position: position.map((step, axis) => step + along(axis)) };
    if (Math.max(...place.position) * pyramid.chunk >= pyramid.side / 2 ** level || isAbsent?.(place))
      continue;
    index.set([BigInt(present.length * chunkBytes), BigInt(chunkBytes)], slot * 2);
    present.push(place);
  }
  return {
    isEmpty: present.length === 0,
    size: present.length * chunkBytes + index.byteLength,
    chunkAt: (offset: number) => present.at(Math.floor(offset / chunkBytes)),
    bytes(start: number, end: number) {
      const skipped = Math.min(Math.floor(start / chunkBytes), present.length);
      const parts = present
        .slice(skipped, Math.ceil(end / chunkBytes))
        .map((place) => voxelsOf(pyramid, place));
      const tail = Buffer.concat([...parts, new Uint8Array(index.buffer)]);
      return tail.subarray(start - skipped * chunkBytes, end - skipped * chunkBytes);
    },
  };
}

function metadataOf(
  { side, chunk, levels, isLabelMap }: Pyramid,
  layout: StoreLayout,
): Record<string, object> {
  const cube = (value: number) => [value, value, value];
  const factors = Array.from({ length: levels }, (_, level) => 2 ** level);
  const multiscale = {
    axes: ['z', 'y', 'x'].map((name) => ({ name, type: 'space', unit: 'millimeter' })),
    datasets: factors.map((factor, level) => ({
      path: String(level),
      coordinateTransformations: [
        { type: 'scale', scale: cube(SPACING * factor) },
        { type: 'translation', translation: cube((SPACING * (factor - 1)) / 2) },
      ],
    })),
  };
  const labels = isLabelMap ? { 'image-label': {} } : {};
  const arrays = (name: string, describe: (shape: number[]) => object) =>
    Object.fromEntries(factors.map((factor, level) => [`${level}/${name}`, describe(cube(side / factor))]));

  if (layout === '0.4') {
    return {
      '.zgroup': { zarr_format: 2 },
      '.zattrs': { multiscales: [{ version: '0.4', ...multiscale }], ...labels },
      ...arrays('.zarray', (shape) => ({
        zarr_format: 2,
        shape,
        chunks: cube(chunk),
        dtype: '|u1',
        compressor: { id: 'gzip', level: 1 },
        fill_value: 0,
        order: 'C',
        filters: null,
        dimension_separator: '/',
      })),
    };
  }
  const plain = { name: 'bytes', configuration: { endian: 'little' } };
  const isSharded = layout === 'sharded';
  const sharding = { chunk_shape: cube(chunk), codecs: [plain], index_codecs: [plain] };
  return {
    'zarr.json': {
      zarr_format: 3,
      node_type: 'group',
      attributes: { ome: { version: '0.5', multiscales: [multiscale], ...labels } },
    },
    ...arrays('zarr.json', (shape) => ({
      zarr_format: 3,
      node_type: 'array',
      shape,
      data_type: 'uint8',
      fill_value: 0,
      dimension_names: ['z', 'y', 'x'],
      chunk_grid: {
        name: 'regular',
        configuration: { chunk_shape: cube(chunk * (isSharded ? CHUNKS_ALONG_SHARD : 1)) },
      },
      chunk_key_encoding: { name: 'default' },
      codecs: isSharded
        ? [{ name: 'sharding_indexed', configuration: sharding }]
        : [plain, { name: 'gzip', configuration: { level: 1 } }],
    })),
  };
}
