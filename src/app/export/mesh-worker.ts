import { extractSurfaces } from '../../mesh/extract-surfaces.ts';
import { measure } from '../../mesh/measure.ts';
import { writeMesh } from '../../mesh/write/write-mesh.ts';
import { serveTask } from '../../viewer/worker-task.ts';
import type { Voxels } from '../../volume/volume.ts';
import type { MeshTask, SliceRange } from './mesh-tasks.ts';

serveTask(async (task: MeshTask, { onProgress, ask }) => {
  if ('format' in task)
    return { result: new Blob([writeMesh(task.surfaces, task.format, task.space)]), transfer: [] };
  const extraction = await extractSurfaces(task, (...range: SliceRange) => ask(range) as Promise<Voxels>, {
    onProgress,
  });
  // The arrays were made with room to spare, which the page need not hold.
  const surfaces = extraction.surfaces.map((surface) => ({
    ...surface,
    positions: surface.positions.slice(),
    triangles: surface.triangles.slice(),
  }));
  return {
    result: { ...extraction, surfaces, ...measure(surfaces) },
    transfer: surfaces.flatMap(({ positions, triangles }) => [positions, triangles]),
  };
});
