import * as z from 'zod/mini';
import { viewOf } from '../../formats/bytes/source.ts';
import { decodeText, quoted } from '../../formats/bytes/text.ts';
import { cutShortError } from '../../formats/errors.ts';
import { InputError } from '../../volume/input-error.ts';
import { MOST_TRIANGLES } from '../arrays.ts';
import { GLB } from '../layouts.ts';
import { SCALARS, type Scalar } from './scalars.ts';

const index = z.int().check(z.gte(0));
const numbers = (length: number): z.ZodMiniOptional<z.ZodMiniArray<z.ZodMiniNumber<number>>> =>
  z.optional(z.array(z.number()).check(z.length(length)));
const list = <Item extends z.ZodMiniType>(item: Item): z.ZodMiniDefault<z.ZodMiniArray<Item>> =>
  z._default(z.array(item), []);
const stored = { bufferView: z.optional(index), byteOffset: z._default(index, 0) };

/** What is needed to place and colour triangles. */
const schema = z.object({
  asset: z.object({ extras: z.optional(z.unknown()) }),
  extensionsRequired: list(z.string()),
  scene: z._default(index, 0),
  scenes: list(z.object({ nodes: list(index) })),
  nodes: list(
    z.object({
      children: list(index),
      mesh: z.optional(index),
      skin: z.optional(index),
      matrix: numbers(16),
      translation: numbers(3),
      rotation: numbers(4),
      scale: numbers(3),
      extensions: z._default(z.record(z.string(), z.unknown()), {}),
    }),
  ),
  meshes: list(
    z.object({
      primitives: list(
        z.object({
          attributes: z.object({ POSITION: z.optional(index), COLOR_0: z.optional(index) }),
          indices: z.optional(index),
          material: z.optional(index),
          mode: z._default(index, 4),
          targets: list(z.unknown()),
        }),
      ),
    }),
  ),
  materials: list(
    z.object({
      alphaMode: z.optional(z.string()),
      pbrMetallicRoughness: z.optional(
        z.object({ baseColorFactor: numbers(4), baseColorTexture: z.optional(z.unknown()) }),
      ),
    }),
  ),
  accessors: list(
    z.object({
      ...stored,
      componentType: index,
      normalized: z.optional(z.boolean()),
      count: index,
      type: z.string(),
      sparse: z.optional(
        z.object({
          count: index,
          indices: z.object({ ...stored, componentType: index }),
          values: z.object(stored),
        }),
      ),
    }),
  ),
  bufferViews: list(
    z.object({
      buffer: index,
      byteOffset: stored.byteOffset,
      byteLength: index,
      byteStride: z.optional(index),
    }),
  ),
  buffers: list(z.object({ uri: z.optional(z.string()) })),
});

export type Gltf = z.infer<typeof schema> & { readonly binary: Uint8Array };
type Accessor = Gltf['accessors'][number];

const COMPONENT_TYPES: Partial<Record<number, Scalar>> = {
  5120: SCALARS.int8,
  5121: SCALARS.uint8,
  5122: SCALARS.int16,
  5123: SCALARS.uint16,
  5125: SCALARS.uint32,
  5126: SCALARS.float32,
};
const WIDTHS = { SCALAR: 1, VEC3: 3, VEC4: 4 };

/** These leave the triangles as they are. */
const HARMLESS_EXTENSION = /^KHR_mesh_quantization$|_(materials|texture|lights)_/;

export function parseGlb(bytes: Uint8Array): Gltf {
  const view = viewOf(bytes);
  if (bytes.length < 20) throw cutShortError('its header');
  const version = view.getUint32(4, true);
  if (version !== GLB.version) throw new InputError(`It is glTF ${version}, and only glTF 2 is read.`);
  const end = view.getUint32(8, true);
  if (end > bytes.length) throw cutShortError('its data');
  const chunks = new Map<number, Uint8Array>();
  for (let at = 12; at + 8 <= end; at += 8 + view.getUint32(at, true))
    chunks.set(view.getUint32(at + 4, true), bytes.subarray(at + 8, at + 8 + view.getUint32(at, true)));

  const { data, error } = schema.safeParse(parseJson(chunks.get(GLB.jsonChunk)), { jitless: true });
  if (error) throw new InputError(`Its description is damaged at ${quoted(error.issues[0].path.join('.'))}.`);
  const unknown = data.extensionsRequired.find((name) => !HARMLESS_EXTENSION.test(name));
  if (unknown !== undefined) {
    const advice = unknown.includes('compression') ? 'compression' : 'that extension';
    throw new InputError(`It needs ${quoted(unknown)}, which is not read. Export it without ${advice}.`);
  }
  return { ...data, binary: chunks.get(GLB.binaryChunk) ?? new Uint8Array() };
}

function parseJson(bytes: Uint8Array = new Uint8Array()): unknown {
  try {
    return JSON.parse(decodeText(bytes).replace(/\0+$/, ''));
  } catch {
    throw new InputError('Its description is damaged: it is not JSON.');
  }
}

export function itemOf<Item>(items: readonly Item[], place: number, kind: string): Item {
  if (place >= items.length) throw new InputError(`It refers to ${kind} ${place}, which it does not have.`);
  return items[place];
}

/** An accessor's numbers, `width` for each element. */
export function readAccessor(
  gltf: Gltf,
  place: number,
  types: readonly (keyof typeof WIDTHS)[],
): { values: Float64Array; width: number } {
  const accessor = itemOf(gltf.accessors, place, 'accessor');
  const type = types.find((name) => name === accessor.type);
  if (!type)
    throw new InputError(
      `Accessor ${place} is ${quoted(accessor.type)}, and should be ${types.join(' or ')}.`,
    );
  const width = WIDTHS[type];
  const values = readStored(gltf, accessor, width);
  const { sparse } = accessor;
  if (sparse) {
    const { count } = sparse;
    const changes = readStored(gltf, { ...accessor, ...sparse.values, count }, width);
    readStored(gltf, { ...sparse.indices, count }, 1).forEach((element, at) => {
      if (element >= accessor.count)
        throw new InputError(`Accessor ${place} changes an element that it does not have.`);
      values.set(changes.subarray(at * width, (at + 1) * width), element * width);
    });
  }
  return { values, width };
}

function readStored(gltf: Gltf, accessor: Omit<Accessor, 'type'>, width: number): Float64Array {
  const { bufferView, byteOffset, componentType, count, normalized } = accessor;
  const type = COMPONENT_TYPES[componentType];
  if (!type) throw new InputError(`It has numbers of type ${componentType}, which glTF does not know.`);
  if (count > 3 * MOST_TRIANGLES)
    throw new InputError(`It has a list of ${count} items, which is too many to draw.`);
  if (bufferView === undefined) return new Float64Array(count * width);

  const {
    buffer,
    byteOffset: start,
    byteLength,
    byteStride,
  } = itemOf(gltf.bufferViews, bufferView, 'buffer view');
  if (buffer > 0 || itemOf(gltf.buffers, buffer, 'buffer').uri !== undefined)
    throw new InputError('Its triangles are kept outside its binary part. Export it as one GLB file.');
  const view = viewOf(gltf.binary.subarray(start, start + byteLength));
  const stride = byteStride || width * type.bytes;
  if (byteOffset + (count - 1) * stride + width * type.bytes > view.byteLength)
    throw new InputError(`It is damaged: buffer view ${bufferView} is shorter than what it should hold.`);
  const values = new Float64Array(count * width);
  for (let element = 0, at = 0; element < count; element++) {
    for (let part = 0; part < width; part++) {
      const value = type.read(view, byteOffset + element * stride + part * type.bytes, true);
      values[at++] = normalized ? Math.max(value / type.unit, -1) : value;
    }
  }
  return values;
}
