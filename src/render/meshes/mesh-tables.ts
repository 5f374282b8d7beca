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

interface MeshData {
  readonly buffer: GPUBuffer;
  readonly places: readonly { centre: Vec3; area: number; counts: StructValue }[];
  destroy(): void;
}

/** An entry of `meshData` is a vec4u. */
const ENTRY_BYTES = 16;

/** Modes in which nothing that comes later changes an opaque ray. */
const FRONT_TO_BACK: readonly string[] = ['composite', 'first-hit', 'isosurface', 'hidden'];

export async function meshTables({ device, lease }: Context, view: ResolvedView): Promise<MeshTables> {
  // Hidden ones too, so that showing one again takes no time.
  const all = view.meshes.map(({ mesh }) => mesh);
  const { buffer, places } = await lease.get(['mesh data', ...all], () => upload(device, all));
  const shown = view.meshes.flatMap(({ space, color, opacity }, index): ShownMesh[] => {
    const { centre, area, counts } = places[index];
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

async function upload(device: GPUDevice, meshes: readonly Mesh[]): Promise<MeshData> {
  const count = meshes.reduce((sum, { triangles }) => sum + triangles.length / 3, 0);
  const checkRoom = (bytes: number): void => {
    if (bytes <= Math.min(device.limits.maxStorageBufferBindingSize, device.limits.maxBufferSize)) return;
    throw new InputError(
      `The meshes have ${count.toLocaleString('en')} triangles, more than this graphics card can hold. Simplify them.`,
    );
  };
  checkRoom(4 * WORDS_PER_TRIANGLE * count);
  const hierarchies = [];
  for (const mesh of meshes) hierarchies.push(await buildHierarchy(mesh));
  const size = hierarchies.reduce(
    (sum, { nodes, triangles }) => sum + nodes.byteLength + triangles.byteLength,
    0,
  );
  checkRoom(size);
  const buffer = await allocate(device, 'the meshes', () =>
    device.createBuffer({ size, usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_DST }),
  );
  let offset = 0;
  const append = (words: Uint32Array<ArrayBuffer>): number => {
    device.queue.writeBuffer(buffer, offset, words);
    offset += words.byteLength;
    return (offset - words.byteLength) / ENTRY_BYTES;
  };
  const places = hierarchies.map(({ centre, area, nodes, triangles }) => ({
    centre,
    area,
    counts: {
      firstNode: append(nodes),
      firstTriangle: append(triangles),
      nodes: nodes.length / WORDS_PER_NODE,
      triangles: triangles.length / WORDS_PER_TRIANGLE,
    },
  }));
  return { buffer, places, destroy: () => buffer.destroy() };
}
