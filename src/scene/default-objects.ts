import { type Presence, tissueNamed } from '../transfer/anatomy.ts';
import { foregroundOf } from '../transfer/fitted-presets.ts';
import { type FieldSummary, between } from '../transfer/look.ts';
import { censusOf } from '../volume/label-census.ts';
import type { Scan } from '../volume/scan.ts';
import type { Layer, SceneObject } from './schema.ts';
import { type ScanLookup, componentsOf, describeLabel, labelScanOf, summaryOf } from './sources.ts';

const SETTINGS_BY_PRESENCE: Readonly<Record<Presence, SceneObject>> = {
  solid: { mode: 'first-hit' },
  veil: { mode: 'first-hit', opacity: 0.25 },
  outline: { mode: 'contour', opacity: 0.55 },
  hidden: { mode: 'first-hit', visible: false },
};

/** A layer's objects for two-level views: its own, else one for each label, else ranges of value. */
export function objectsOf(layer: Layer, scanOf: ScanLookup): readonly SceneObject[] {
  if (layer.objects) return layer.objects;
  const scan = scanOf(layer);
  const field = summaryOf(scan, componentsOf(layer, scan)[0]);
  const labelScan = labelScanOf(layer, scanOf);
  if (labelScan) return labelObjects(layer, labelScan, field, labelScan !== scan);
  if (field.kind === 'CT') return CT_OBJECTS;
  return field.kind === 'PET' || scan.volume.components > 1 ? [{ name: 'Everything' }] : rangeObjects(field);
}

function labelObjects(layer: Layer, labelScan: Scan, field: FieldSummary, hasRest: boolean): SceneObject[] {
  // A threshold below every value puts the surface on the label's own boundary.
  const threshold = Math.floor(field.profile.min) - 1;
  const objects = censusOf(labelScan.volume)
    .labels.slice(1)
    .map((label): SceneObject => {
      const { name, color } = describeLabel(label, layer, labelScan);
      return {
        name,
        labels: [label],
        color,
        threshold,
        ...SETTINGS_BY_PRESENCE[tissueNamed(name)?.presence ?? 'solid'],
      };
    });
  return hasRest ? [...objects, outline('Outline')] : objects;
}

function outline(name: string): SceneObject {
  return { name, mode: 'contour', color: [0.62, 0.78, 0.95], opacity: 0.4 };
}

const BONE_FROM = 450;

const CT_OBJECTS: readonly SceneObject[] = [
  {
    name: 'Bone',
    range: [BONE_FROM, 100_000],
    mode: 'first-hit',
    threshold: BONE_FROM,
    color: [0.95, 0.9, 0.8],
  },
  {
    name: 'Vessels',
    range: [140, BONE_FROM],
    mode: 'mip',
    // Partial volume wraps every bone in these values. Such a run peaks at the top of the range, so that is clear.
    transferFunction: {
      color: [
        [140, 0.75, 0.1, 0.08],
        [400, 1, 0.42, 0.28],
      ],
      opacity: [
        [140, 0],
        [260, 0.85],
        [BONE_FROM - 40, 0.9],
        [BONE_FROM, 0],
      ],
    },
  },
  { ...outline('Skin'), range: [-100_000, 140] },
];

function rangeObjects(field: FieldSummary): SceneObject[] {
  const [foot, top] = foregroundOf(field);
  const { foreground, max } = field.profile;
  const bright = Math.min(foreground[70], between(foot, top, 0.7));
  return [
    {
      name: 'Bright',
      range: [bright, Math.max(max, bright)],
      mode: 'first-hit',
      threshold: bright,
      color: [1, 0.82, 0.58],
    },
    outline('Everything else'),
  ];
}
