import { nameInAddress } from '../formats/paths.ts';
import type { Mesh } from '../volume/mesh.ts';
import type { Scan } from '../volume/scan.ts';
import { SCENE_VERSION, type Scene, type Source } from './schema.ts';
import {
  type MeshLookup,
  type ScanLookup,
  isUrl,
  lookUpIn,
  meshSourcesOf,
  replaceSources,
  sampleIdOf,
  sourceKey,
  sourcesOf,
} from './sources.ts';

/** What a scene may say of where its scans and meshes are. Names of files and folders often hold a patient's. */
interface Disclosure {
  /** Web addresses, without the credentials, query and fragment that may grant access. */
  readonly addresses?: boolean;
  /** The names of volume and mesh files. Never those of folders, archives or DICOM files. */
  readonly fileNames?: boolean;
}

const VOLUME_FILE = /^[^/\\:]+\.(nii|hdr|nrrd|nhdr|mh[ad]|mg[hz]|vt[ki]|tiff?|raw)(\.gz)?$/i;
const MESH_FILE = /^[^/\\:]+\.(stl|ply|glb)(\.gz)?$/i;
const DICOM_SERIES = /^series-[-\d]+$/;
const THIS_MACHINE = /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/;

/** A mesh's name is made from about this many of its corners. */
const NAMING_CORNERS = 256;

export function isDataFileName(name: string): boolean {
  return VOLUME_FILE.test(name) || MESH_FILE.test(name);
}

/** A name that tells scans apart and says nothing about them. */
export function neutralName({ volume, profiles }: Scan): string {
  const { dimensions, worldFromVoxel } = volume.whole ?? volume;
  // A reduced scan's histogram depends on how much memory there was.
  const counts = volume.whole ? [] : profiles[0].histogram.counts;
  return `scan-${hashOf([...dimensions, ...worldFromVoxel, ...counts])}`;
}

/** The same in whichever format the triangles were saved. */
export function neutralMeshName({ positions, triangles, space }: Mesh): string {
  const numbers = [triangles.length, Number(space === 'lps')];
  const stride = Math.ceil(triangles.length / NAMING_CORNERS);
  for (let corner = 0; corner < triangles.length; corner += stride)
    numbers.push(...positions.subarray(3 * triangles[corner], 3 * triangles[corner] + 3));
  return `mesh-${hashOf(numbers)}`;
}

/** 32 bits of FNV-1a. */
function hashOf(numbers: readonly number[]): string {
  let hash = 0x811c9dc5;
  // Rounded, because engines differ in the last bits of what they compute.
  for (const character of numbers.map((number) => Math.round(number * 1000)).join())
    hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

export function isNeutralName(name: string): boolean {
  return /^(scan|mesh)-[\da-f]{8}$/.test(name);
}

/** The scene as it may leave the program: each source that is not to be disclosed gets its neutral name. */
export function anonymous(
  scene: Scene,
  scanOf: ScanLookup,
  { meshOf = lookUpIn(new Map()), ...disclosure }: Disclosure & { readonly meshOf?: MeshLookup } = {},
): Scene {
  const disclosed = (source: Source): Source => {
    if (sampleIdOf(source) !== undefined) return { source: source.source };
    const { series, raw } = source;
    const name = disclosedName(source, disclosure);
    const isHarmless =
      series !== undefined &&
      (DICOM_SERIES.test(series) ||
        (disclosure.fileNames === true && VOLUME_FILE.test(series)) ||
        (name !== undefined && isUrl({ source: name })));
    return { source: name ?? neutralName(scanOf(source)), series: isHarmless ? series : undefined, raw };
  };
  // Two files of one name, or two addresses that differ only in their query, must not become one scan.
  const keys = sourcesOf(scene).map((source) => sourceKey(disclosed(source)));
  const distinct = (source: Source): Source => {
    const named = disclosed(source);
    const isShared = keys.filter((key) => key === sourceKey(named)).length > 1;
    return isShared ? { source: neutralName(scanOf(source)), raw: source.raw } : named;
  };
  const meshNames = meshSourcesOf(scene).map((source) => disclosedName(source, disclosure));
  const distinctMesh = (source: Source): Source => {
    const name = disclosedName(source, disclosure);
    const isOwn = name !== undefined && meshNames.indexOf(name) === meshNames.lastIndexOf(name);
    return { source: isOwn ? name : neutralMeshName(meshOf(source)) };
  };
  return { version: SCENE_VERSION, ...replaceSources(scene, distinct, distinctMesh) };
}

function disclosedName(source: Source, { addresses, fileNames }: Disclosure): string | undefined {
  const address = isUrl(source) ? new URL(source.source) : undefined;
  // A server on this machine only passes on the names of local files.
  if (address && !THIS_MACHINE.test(address.hostname))
    return addresses ? address.origin + address.pathname.replace(/;[^/]*/g, '') : undefined;
  const name = address ? nameInAddress(address) : source.source.replace(/ \(\d+\)$/, '');
  return fileNames && isDataFileName(name) ? name : undefined;
}
