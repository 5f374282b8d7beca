import type { LabelInfo, LabelTable } from '../../volume/volume.ts';
import { labelColor } from '../label-color.ts';

/** The names and colours of a Slicer .seg.nrrd. Segments that overlap are in separate layers, which are frames. */
export function segmentsOf(pairs: ReadonlyMap<string, string>): LabelTable | undefined {
  const indices = new Set(
    [...pairs.keys()].flatMap((key) => /^Segment(\d+)_(ID|Name)$/.exec(key)?.[1] ?? []),
  );
  if (indices.size === 0) return undefined;
  const segments = Array.from(indices, (index) => {
    const field = (name: string): string | undefined => pairs.get(`Segment${index}_${name}`)?.trim();
    return {
      // Before layers, each segment had a frame of its own, marked with 1.
      value: Number(field('LabelValue') ?? 1),
      layer: Number(field('Layer') ?? index),
      name: field('Name') ?? field('ID') ?? '',
      color: labelColor(field('Color')?.split(/\s+/) ?? [], 1),
    };
  }).filter(({ value }) => Number.isInteger(value));

  const table = new Map<number, LabelInfo>();
  for (const value of new Set(segments.map((segment) => segment.value))) {
    const sharing = segments.filter((segment) => segment.value === value).sort((a, b) => a.layer - b.layer);
    const names = sharing.map(({ name, layer }) => (sharing.length > 1 ? `${name} (frame ${layer})` : name));
    table.set(value, { name: names.join(', '), ...sharing[0].color });
  }
  return table;
}
