/** Formats that are not read count too, so that they are refused as meshes and not taken for raw voxels. */
export function isMeshName(path: string): boolean {
  return /\.(stl|ply|glb|gltf|obj|3mf|vtp|fbx)(\.gz)?$/i.test(path);
}
