import cellsCode from '../../../shaders/light/cells.wgsl';
import layoutsCode from '../../../shaders/light/layouts.wgsl';
import matterCode from '../../../shaders/light/matter.wgsl';
import meshDataCode from '../../../shaders/meshes/data.wgsl';
import meshLayoutsCode from '../../../shaders/meshes/layouts.wgsl';
import meshLayouts from '../../../shaders/meshes/layouts.wgsl?layouts';
import scatterCode from '../../../shaders/meshes/scatter.wgsl';
import { bufferWith, storageBuffer } from '../../gpu/buffers.ts';
import { queueDispatches } from '../../gpu/dispatches.ts';
import { dispatch } from '../../gpu/pipelines.ts';
import { packStructs } from '../../gpu/type-layout.ts';
import type { Caster } from '../caster.ts';
import type { Context } from '../context.ts';
import { eachChannel } from '../link-shader.ts';
import type { MeshTables } from '../meshes/mesh-tables.ts';
import { Build, Builds, type Stage } from './build.ts';
import { type Cells, countOf, finestVoxel } from './cells.ts';
import { lightPipeline, packLight } from './passes.ts';

/** The optical depth of a solid voxel or cell. More would only make the cells' steps show. */
const SOLID_DEPTH = 5;

/** The cells that a workgroup of matter.wgsl does. */
const TILE = [16, 32] as const;

/** A mesh is stood for by this many points in the area of a cell's face. */
const POINTS_PER_FACE = 24;
const MOST_POINTS = 1 << 21;
const POINTS_PER_SLICE = 1 << 13;

/** The size of scatter.wgsl's workgroups. */
const POINTS_PER_GROUP = 64;

/** The optical depth of each cell. It does not depend on the camera or on the light. */
export async function matterBuilds(
  context: Context,
  caster: Caster,
  levels: readonly Cells[],
  meshes?: MeshTables,
): Promise<Builds<GPUBuffer>> {
  const { device, lease } = context;
  const { view } = caster;
  const has = (mode: string): boolean =>
    view.channels.some(({ objects }) => objects.some((object) => object.mode === mode));
  const pipeline = await caster.compile({
    code: [
      layoutsCode,
      cellsCode,
      matterCode,
      eachChannel(view.channels.length, 'add_matter', ['first: vec3u', 'rules: Rules']),
    ],
    constants: { HAS_CLOUDS: has('composite') || has('mida'), HAS_SHEETS: has('isosurface') },
    layout: [{ buffer: { type: 'storage' } }, { buffer: {} }],
  });
  const meshStages = meshes && (await scattering(context, meshes));

  function volumeStage(cells: Cells, buffer: GPUBuffer): Stage {
    const { size, side, corner } = cells;
    const voxels = side / finestVoxel(view);
    const samples = voxels > 1.5 ? 9 : 5;
    const solidDepth = SOLID_DEPTH * Math.max(voxels, 1);
    return {
      slices: size[2],
      queue(firstSlice, to) {
        const job = packLight('LightPass', { size, firstSlice, cell: side, samples, solidDepth });
        const uniforms = bufferWith(device, GPUBufferUsage.UNIFORM, job);
        const groups = caster.bind(pipeline, corner, [buffer, uniforms]);
        dispatch(device, pipeline, groups, [size[0], size[1], to - firstSlice], TILE);
        uniforms.destroy();
      },
    };
  }

  const { crop, clipPlanes, cutaway, sampling } = view;
  const meshLooks = view.meshes.map(({ space, opacity, color }) => [space, opacity, !color]);
  const settings = JSON.stringify([levels[0], crop, clipPlanes, cutaway, sampling.interpolation, meshLooks]);
  return lease.get(
    ['matter', settings, meshes?.data, ...caster.identity],
    () =>
      new Builds((level) => {
        const cells = levels[level];
        const buffer = storageBuffer(device, 4 * countOf(cells));
        return new Build(buffer, [volumeStage(cells, buffer), ...(meshStages?.(cells, buffer) ?? [])]);
      }),
  );
}

async function scattering(
  { device, pipelines }: Context,
  meshes: MeshTables,
): Promise<(cells: Cells, buffer: GPUBuffer) => Stage[]> {
  const pipeline = await lightPipeline(pipelines, [meshLayoutsCode, meshDataCode, scatterCode]);
  return ({ size, side, corner }, buffer) =>
    meshes.shown.map((mesh) => {
      const faces = mesh.area / side ** 2;
      const points = Math.min(Math.ceil(POINTS_PER_FACE * faces), MOST_POINTS);
      const job = { mesh: mesh.placed(corner), size, cell: side, points, area: faces / points };
      return {
        slices: Math.ceil(points / POINTS_PER_SLICE),
        queue(from, to) {
          const [firstPoint, endPoint] = [from, to].map((slice) =>
            Math.min(slice * POINTS_PER_SLICE, points),
          );
          const uniforms = packStructs(meshLayouts.Scattering, [{ ...job, firstPoint, endPoint }]);
          const workgroups = [Math.ceil((endPoint - firstPoint) / POINTS_PER_GROUP), 1, 1] as const;
          queueDispatches(device, [{ pipeline, uniforms, resources: [meshes.data, buffer], workgroups }]);
        },
      };
    });
}
