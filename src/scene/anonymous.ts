import { nameInAddress } from '../formats/paths.ts';
import type { Scan } from '../volume/scan.ts';
import { SCENE_VERSION, type Scene, type Source } from './schema.ts';
import { type ScanLookup, isUrl, replaceSources, sampleIdOf, sourceKey, sourcesOf } from './sources.ts';

/** What a scene may say of where its scans are. Names of files and folders often hold a patient's. */
interface Disclosure {
  /** Web addresses, without the credentials, query and fragment that may grant access. */
  readonly addresses?: boolean;
  /** The names of volume files. Never those of folders, archives or DICOM files. */
  readonly fileNames?: boolean;
}

const VOLUME_FILE = /^[^/\\:]+\.(nii|hdr|nrrd|nhdr|mh[ad]|mg[hz]|vt[ki]|tiff?|raw)(\.gz)?$/i;
const DICOM_SERIES = /^series-[-\d]+$/;
const THIS_MACHINE = /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost)$/;

export function isVolumeFileName(name: string): boolean {
  return VOLUME_FILE.test(name);
}

/** A name that tells scans apart and says nothing about them: 32 bits of FNV-1a over the grid and histogram. */
export function neutralName({ volume, profiles }: Scan): string {
  const numbers = [...volume.dimensions, ...volume.worldFromVoxel, ...profiles[0].histogram.counts];
  let hash = 0x811c9dc5;
  // Rounded, because engines differ in the last bits of what they compute.
  for (const character of numbers.map((number) => Math.round(number * 1000)).join())
    hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return `scan-${(hash >>> 0).toString(16).padStart(8, '0')}`;
}

export function isNeutralName(name: string): boolean {
  return /^scan-[\da-f]{8}$/.test(name);
}

/** The scene as it may leave the program: each source that is not to be disclosed gets its neutral name. */
export function anonymous(scene: Scene, scanOf: ScanLookup, disclosure: Disclosure = {}): Scene {
  const disclosed = (source: Source): Source => {
    if (sampleIdOf(source) !== undefined) return { source: source.source };
    const { series, raw } = source;
    const name = disclosedName(source, disclosure);
    const isHarmless =
      series !== undefined &&
      (DICOM_SERIES.test(series) ||
        (disclosure.fileNames === true && isVolumeFileName(series)) ||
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
  return { version: SCENE_VERSION, ...replaceSources(scene, distinct) };
}

function disclosedName(source: Source, { addresses, fileNames }: Disclosure): string | undefined {
  const address = isUrl(source) ? new URL(source.source) : undefined;
  // A server on this machine only passes on the names of local files.
  if (address && !THIS_MACHINE.test(address.hostname))
    return addresses ? address.origin + address.pathname.replace(/;[^/]*/g, '') : undefined;
  const name = address ? nameInAddress(address) : source.source.replace(/ \(\d+\)$/, '');
  return fileNames && isVolumeFileName(name) ? name : undefined;
}
