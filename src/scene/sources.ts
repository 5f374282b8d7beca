import { tissueNamed } from '../transfer/anatomy.ts';
import { colorOfLabel } from '../transfer/color-maps.ts';
import type { FieldSummary } from '../transfer/look.ts';
import { type Vec3, length, subtract } from '../volume/geometry.ts';
import type { Mesh } from '../volume/mesh.ts';
import type { Component } from '../volume/profile.ts';
import { type Scan, profileFor, voxelSide } from '../volume/scan.ts';
import { type LabelTable, worldCorners } from '../volume/volume.ts';
import type { Layer, Scene, Source } from './schema.ts';

/** Gives the scan that was read for a source. */
export type ScanLookup = (source: Source) => Scan;

export type MeshLookup = (source: Source) => Mesh;

/** Equal for sources that give the same volume or mesh. */
export function sourceKey({ source, series, raw }: Source): string {
  return JSON.stringify([source, series, raw && Object.entries(raw).sort()]);
}

/** Every volume that the scene needs, once each. */
export function sourcesOf(scene: Scene): Source[] {
  const all = scene.layers.flatMap((layer): Source[] => (layer.labels ? [layer, layer.labels] : [layer]));
  const bare = all.map(({ source, series, raw }) => ({ source, series, raw }));
  return [...new Map(bare.map((source) => [sourceKey(source), source])).values()];
}

/** Every mesh that the scene needs, once each. */
export function meshSourcesOf({ meshes = [] }: Pick<Scene, 'meshes'>): Source[] {
  return [...new Set(meshes.map(({ source }) => source))].map((source) => ({ source }));
}

/** The volumes, and then the meshes. */
export function allSourcesOf(scene: Scene): Source[] {
  return [...sourcesOf(scene), ...meshSourcesOf(scene)];
}

/** A label map that is opened as a layer labels itself. */
export function labelScanOf(layer: Layer, scanOf: ScanLookup): Scan | undefined {
  if (layer.labels) return scanOf(layer.labels);
  return scanOf(layer).kind === 'labels' ? scanOf(layer) : undefined;
}

/** From the scene's table if it has the label, else from the file's. */
export function describeLabel(label: number, layer: Layer, labelScan: Scan): { name: string; color: Vec3 } {
  const own = layer.labels?.table?.find((entry) => entry.label === label);
  const table = labelScan.volume.labels;
  const filed = table?.get(label);
  const name = own?.name ?? filed?.name ?? `Label ${label}`;
  const filedColor = table && hasChosenColors(table) ? filed?.color : undefined;
  return { name, color: own?.color ?? filedColor ?? tissueNamed(name)?.color ?? colorOfLabel(label) };
}

const chosenColors = new WeakMap<LabelTable, boolean>();

/** Some programs deal a few colours out in turn, which say nothing and make neighbours alike. */
function hasChosenColors(table: LabelTable): boolean {
  const isChosen =
    chosenColors.get(table) ??
    new Set(Array.from(table.values(), ({ color }) => String(color))).size > table.size / 3;
  chosenColors.set(table, isChosen);
  return isChosen;
}

/** The scalar fields that a layer is drawn as. */
export function componentsOf(layer: Layer, { volume, kind }: Scan): Component[] {
  const asColor =
    volume.components >= 3 && (layer.components ? layer.components === 'color' : kind === 'color');
  return asColor ? ['color'] : Array.from({ length: volume.components }, (_, component) => component);
}

export function summaryOf(scan: Scan, component: Component): FieldSummary {
  const corners = worldCorners(scan.volume);
  return {
    kind: scan.kind,
    profile: profileFor(scan, component),
    diagonal: length(subtract(corners[7], corners[0])),
    voxel: voxelSide(scan.volume),
  };
}

/** The catalogue's id, if the source is written `sample:ID`. */
export function sampleIdOf({ source }: Source): string | undefined {
  return /^sample:(.*)$/.exec(source)?.[1];
}

export function isUrl({ source }: Source): boolean {
  return /^https?:\/\//i.test(source);
}

/** Looks sources up among scans or meshes that are kept under `sourceKey`. */
export function lookUpIn<Held>(held: ReadonlyMap<string, Held>): (source: Source) => Held {
  return (source) => {
    const found = held.get(sourceKey(source));
    if (!found) throw new Error(`"${source.source}" has not been read.`);
    return found;
  };
}

/** The scene with each source, series and raw layout replaced. */
export function replaceSources(
  scene: Scene,
  replace: (source: Source) => Source,
  replaceMesh = replace,
): Scene {
  const replaced = <Holder extends Source>(holder: Holder): Holder => {
    const { source, series, raw } = replace(holder);
    return { ...holder, source, series, raw };
  };
  const layers = scene.layers.map((layer) => ({
    ...replaced(layer),
    ...(layer.labels && { labels: replaced(layer.labels) }),
  }));
  const meshes = scene.meshes?.map((mesh) => ({
    ...mesh,
    source: replaceMesh({ source: mesh.source }).source,
  }));
  return { ...scene, layers, ...(meshes && { meshes }) };
}
