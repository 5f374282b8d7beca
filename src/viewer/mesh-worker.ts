import { type MeshOrigin, readMeshAt } from './mesh-origin.ts';
import { serveTask } from './worker-task.ts';

serveTask(async (origin: MeshOrigin, { onProgress }) => {
  const mesh = await readMeshAt(origin, { onProgress });
  return { result: mesh, transfer: [mesh.positions, mesh.triangles, ...(mesh.colors ? [mesh.colors] : [])] };
});
