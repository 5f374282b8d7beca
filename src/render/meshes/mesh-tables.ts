import bindingsCode from '../../../shaders/meshes/bindings.wgsl';
import dataCode from '../../../shaders/meshes/data.wgsl';
import layoutsCode from '../../../shaders/meshes/layouts.wgsl';
import layouts from '../../../shaders/meshes/layouts.wgsl?layouts';
import outlinesCode from '../../../shaders/meshes/outlines.wgsl';
import surfacesCode from '../../../shaders/meshes/surfaces.wgsl';
import { allocate, bufferWith } from '../../gpu/buffers.ts';
import { type StructValue, packStructs } from '../../gpu/type-layout.ts';
import { signsOf } from '../../scene/meshes.ts';
import type { ResolvedView } from '../../scene/resolve.ts';
import { type Vec3, mapVec3 } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import type { Mesh } from '../../volume/mesh.ts';
import type { Context } from '../context.ts';
import type { Addition } from '../ray-cast-pipeline.ts';
import { WORDS_PER_NODE, WORDS_PER_TRIANGLE, buildHierarchy } from './hierarchy.ts';
import { Pauses } from './pauses.ts';

/** The meshes that a view shows, on the GPU. */
export interface MeshTables extends Addition {
  readonly data: GPUBuffer;
  readonly shown: readonly ShownMesh[];
  /** What its `layout` binds, for rays that start here. */
  bindings(eye: Vec3): GPUBuffer[];
}

export interface ShownMesh {
  /** In square mm. */
  readonly area: number;
  /** The PlacedMesh of meshes/layouts.wgsl, for a space with its origin here. */
  placed(eye: Vec3): StructValue;
}

/** One mesh's nodes and then its triangles. */
interface MeshData {
  readonly buffer: GPUBuffer;
  readonly centre: Vec3;
  readonly area: number;
  readonly nodes: number;
  readonly triangles: number;
  destroy(): void;
}

/** An entry of `meshData` is a vec4u. */
const ENTRY_BYTES = 16;

/** Uploading this many takes about as long as one of the steps that `Pauses` counts. */
const WORDS_PER_STEP = 32;

/** Modes in which nothing that comes later changes an opaque ray. */
const FRONT_TO_BACK: readonly string[] = ['composite', 'first-hit', 'isosurface', 'hidden'];

export async function meshTables({ device, lease }: Context, view: ResolvedView): Promise<MeshTables> {
  // Hidden ones too, so that showing one again takes no time.
  const parts: MeshData[] = [];
  for (const { mesh } of view.meshes) parts.push(await lease.get(['mesh', mesh], () => upload(device, mesh)));
  const buffer =
    parts.length === 1 ? parts[0].buffer : await lease.get(['meshes', ...parts], () => join(device, parts));
  const shown = view.meshes.flatMap(({ space, color, opacity }, index): ShownMesh[] => {
    const { centre, area, nodes, triangles } = parts[index];
    const firstNode = bytesOf(parts.slice(0, index)) / ENTRY_BYTES;
    const counts = {
      nodes,
      triangles,
      firstNode,
      firstTriangle: firstNode + (4 * WORDS_PER_NODE * nodes) / ENTRY_BYTES,
    };
    const signs = signsOf(space);
    const looks = { color: [...(color ?? [1, 1, 1]), opacity], showsVertices: Number(!color) };
    const placed = (eye: Vec3): StructValue => {
      const origin = mapVec3((axis) => eye[axis] * signs[axis] - centre[axis]);
      return { ...counts, ...looks, signs, origin, index };
    };
    return opacity > 0 ? [{ area, placed }] : [];
  });
  const uniforms = await lease.get(['mesh uniforms'], () =>
    bufferWith(device, GPUBufferUsage.UNIFORM, packStructs(layouts.Meshes, [])),
  );
  const isSlice = view.mode === 'slice';
  const frontHides =
    view.cutaway === 0 &&
    view.channels.every(({ objects }) => objects.every(({ mode }) => FRONT_TO_BACK.includes(mode)));
  return {
    code: [layoutsCode, bindingsCode, dataCode, isSlice ? outlinesCode : surfacesCode],
    constants: isSlice ? {} : { FRONT_HIDES: frontHides },
    layout: [{ buffer: {} }, { buffer: { type: 'read-only-storage' } }],
    data: buffer,
    shown,
    bindings(eye) {
      const meshes = { count: shown.length, placed: shown.map((mesh) => mesh.placed(eye)) };
      device.queue.writeBuffer(uniforms, 0, packStructs(layouts.Meshes, [meshes]));
      return [uniforms, buffer];
    },
  };
}

async function upload(device: GPUDevice, mesh: Mesh): Promise<MeshData> {
  checkRoom(device, (4 * WORDS_PER_TRIANGLE * mesh.triangles.length) / 3);
  const { centre, area, nodes, triangles } = await buildHierarchy(mesh);
  const buffer = await meshBuffer(device, nodes.byteLength + triangles.byteLength);
  await write(device, buffer, 0, nodes);
  await write(device, buffer, nodes.byteLength, triangles);
  const counts = { nodes: nodes.length / WORDS_PER_NODE, triangles: triangles.length / WORDS_PER_TRIANGLE };
  return { buffer, centre, area, ...counts, destroy: () => buffer.destroy() };
}

function write(
  device: GPUDevice,
  buffer: GPUBuffer,
  offset: number,
  words: Uint32Array<ArrayBuffer>,
): Promise<void> {
  return new Pauses().inParts(Math.ceil(words.length / WORDS_PER_STEP), (from, to) =>
    device.queue.writeBuffer(
      buffer,
      offset + 4 * WORDS_PER_STEP * from,
      words.subarray(WORDS_PER_STEP * from, WORDS_PER_STEP * to),
    ),
  );
}

/** Each keeps its own buffer too, so that adding or removing one does not build the others' trees again. */
async function join(device: GPUDevice, parts: readonly MeshData[]): Promise<GPUBuffer> {
  const joined = await meshBuffer(device, bytesOf(parts));
  const encoder = device.createCommandEncoder();
  parts.forEach(({ buffer }, index) =>
    encoder.copyBufferToBuffer(buffer, 0, joined, bytesOf(parts.slice(0, index)), buffer.size),
  );
  device.queue.submit([encoder.finish()]);
  return joined;
}

function bytesOf(parts: readonly MeshData[]): number {
  return parts.reduce((sum, { buffer }) => sum + buffer.size, 0);
}

function meshBuffer(device: GPUDevice, size: number): Promise<GPUBuffer> {
  checkRoom(device, size);
  const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  return allocate(device, 'the meshes', () => device.createBuffer({ size, usage }));
}

function checkRoom({ limits }: GPUDevice, bytes: number): void {
  if (bytes > Math.min(limits.maxStorageBufferBindingSize, limits.maxBufferSize))
    throw new InputError('The meshes have more triangles than this graphics card can hold. Simplify them.');
}
