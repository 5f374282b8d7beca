import { type Layer, MOST_LAYERS, type Scene, type Source } from '../../scene/schema.ts';
import { type ScanLookup, labelScanOf, sourceKey } from '../../scene/sources.ts';
import { boundsOf, boxesMeet } from '../../volume/geometry.ts';
import { InputError } from '../../volume/input-error.ts';
import { censusOf } from '../../volume/label-census.ts';
import type { Scan } from '../../volume/scan.ts';
import { type LabelTable, worldCorners } from '../../volume/volume.ts';
import { withLayer, withView } from '../edits.ts';

/** Volumes that were opened together: a label map labels the first scan, and PET lies over anatomy. */
export function sceneOfSources(sources: readonly Source[], scanOf: ScanLookup): Scene {
  const rank = (source: Source): number => ['PET', 'labels'].indexOf(scanOf(source).kind);
  const [first, ...others] = sources.toSorted((a, b) => rank(a) - rank(b));
  const labels =
    scanOf(first).kind === 'labels' ? undefined : others.find((other) => scanOf(other).kind === 'labels');
  return { layers: [{ ...first, ...(labels && { labels }) }, ...others.filter((other) => other !== labels)] };
}

export function withFurtherLayer(scene: Scene, source: Source): Scene {
  if (scene.layers.length === MOST_LAYERS)
    throw new InputError(`A scene holds at most ${MOST_LAYERS} layers.`);
  return { ...scene, layers: [...scene.layers, source] };
}

/** Where a layer is in a scene that may have been edited since it was at `earlier`. */
export function placeOfLayer({ layers }: Scene, layer: Layer, earlier: number): number {
  const keys = layers.map(sourceKey);
  const place = keys[earlier] === sourceKey(layer) ? earlier : keys.indexOf(sourceKey(layer));
  if (place < 0) throw new InputError('The layer that the labels were meant for has been removed.');
  return place;
}

/** The objects of the old labels or of value ranges go, and the view turns to one that shows labels. */
export function withLabelMap(scene: Scene, layer: number, labels: Source, view: number): Scene {
  const labelled = withLayer(scene, layer, { labels, objects: undefined });
  const showsLabels =
    scene.views?.some(({ mode }) => mode === 'two-level') || scene.views?.[view].mode === 'slice';
  return showsLabels ? labelled : withView(labelled, view, { mode: 'two-level' });
}

/** Keeps only the entries that the map uses: some tables have thousands. */
export function withLabelTable(layer: Layer, table: LabelTable, scanOf: ScanLookup): Layer {
  const labelScan = labelScanOf(layer, scanOf);
  if (!labelScan) throw new InputError('A label table names the labels of a label map. Add the map first.');
  const { indexOf } = censusOf(labelScan.volume);
  const used = [...table].filter(([label]) => label !== 0 && indexOf.has(label));
  if (used.length === 0) throw new InputError('The table names none of the labels in the label map.');
  const { source, series, raw } = layer.labels ?? layer;
  return {
    ...layer,
    labels: { source, series, raw, table: used.map(([label, info]) => ({ label, ...info })) },
    objects: layer.objects?.map((object) =>
      object.labels?.length === 1 ? { ...object, ...table.get(object.labels[0]) } : object,
    ),
  };
}

export function overlap(...scans: [Scan, Scan]): boolean {
  const [a, b] = scans.map(({ volume }) => boundsOf(worldCorners(volume)));
  return boxesMeet(a, b);
}
