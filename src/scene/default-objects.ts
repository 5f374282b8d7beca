import { type Presence, tissueNamed } from '../transfer/anatomy.ts';
import { contrastPeak } from '../transfer/contrast.ts';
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

/** Scenes are resolved at every move of the camera, which leaves their layers as they are. */
const known = new WeakMap<Layer, { scan: Scan; labelScan?: Scan; objects: readonly SceneObject[] }>();

/** A layer's objects for two-level views: its own, else one for each label, else ranges of value. */
export function objectsOf(layer: Layer, scanOf: ScanLookup): readonly SceneObject[] {
  if (layer.objects) return layer.objects;
  const scan = scanOf(layer);
  const labelScan = labelScanOf(layer, scanOf);
  const last = known.get(layer);
  if (last?.scan === scan && last.labelScan === labelScan) return last.objects;
  const objects = defaultObjects(layer, scan, labelScan);
  known.set(layer, { scan, labelScan, objects });
  return objects;
}

function defaultObjects(layer: Layer, scan: Scan, labelScan?: Scan): SceneObject[] {
  const field = summaryOf(scan, componentsOf(layer, scan)[0]);
  if (labelScan) return labelObjects(layer, labelScan, field, labelScan !== scan);
  if (field.kind === 'CT') return ctObjects(field);
  return field.kind === 'PET' || scan.volume.components > 1 ? [{ name: 'Everything' }] : rangeObjects(field);
}

function labelObjects(layer: Layer, labelScan: Scan, field: FieldSummary, hasRest: boolean): SceneObject[] {
  // A threshold below every value puts the surface on the label's own boundary.
  const threshold = Math.floor(field.profile.min) - 1;
  const objects = [...censusOf(labelScan.volume).labels.slice(1), ...(labelScan.finerLabels ?? [])].map(
    (label): SceneObject => {
      const { name, color } = describeLabel(label, layer, labelScan);
      return {
        name,
        labels: [label],
        color,
        threshold,
        ...SETTINGS_BY_PRESENCE[tissueNamed(name)?.presence ?? 'solid'],
      };
    },
  );
  return hasRest ? [...objects, field.kind === 'CT' ? CT_SKIN : outline('Outline')] : objects;
}

function outline(name: string): SceneObject {
  return { name, mode: 'contour', color: [0.62, 0.78, 0.95], opacity: 0.4 };
}

/** Kept to the values through which skin passes from air, so that rays cross the body at speed. */
const CT_SKIN: SceneObject = { ...outline('Skin'), range: [-750, -250] };

function ctObjects({ profile, voxel }: FieldSummary): SceneObject[] {
  const blood = contrastPeak(profile);
  // Thick voxels blur thin bone down to low values.
  const plainBone = voxel > 2 ? 200 : 320;
  const [vessel, bone] = blood
    ? [Math.round(0.6 * blood), Math.round(1.5 * blood)]
    : [plainBone - 60, plainBone];
  const peak = Math.round(between(vessel, bone, 0.7));
  return [
    { name: 'Bone', range: [bone, 100_000], mode: 'first-hit', threshold: bone, color: [0.95, 0.9, 0.8] },
    {
      name: 'Vessels',
      range: [vessel, bone],
      mode: 'mip',
      // Partial volume wraps every bone in these values. Such a run peaks at the top of the range, so that is clear.
      transferFunction: {
        color: [
          [vessel, 0.55, 0.06, 0.05],
          [peak, 1, 0.4, 0.26],
        ],
        opacity: [
          [vessel, 0],
          [peak, 0.75],
          [bone - 10, 0.75],
          [bone, 0],
        ],
      },
    },
    CT_SKIN,
  ];
}

/** Values say nothing of what is what here, so everything stays translucent. */
function rangeObjects(field: FieldSummary): SceneObject[] {
  const [foot, top] = foregroundOf(field);
  const { max } = field.profile;
  const [tissue, middle, bright] = [0.2, 0.45, 0.75].map((share) => between(foot, top, share));
  return [
    {
      name: 'Bright',
      range: [bright, Math.max(max, bright)],
      mode: 'mip',
      transferFunction: {
        color: [[bright, 1, 0.78, 0.45]],
        opacity: [
          [bright, 0],
          [top, 0.45],
        ],
      },
    },
    {
      name: 'Tissue',
      range: [tissue, bright],
      mode: 'composite',
      transferFunction: {
        color: [
          [tissue, 0.4, 0.6, 0.9],
          [bright, 0.92, 0.96, 1],
        ],
        opacity: [
          [tissue, 0],
          [middle, 0.07],
        ],
        unitDistance: field.diagonal / 400,
      },
    },
    { ...outline('Outline'), range: [between(field.profile.low, foot, 0.5), tissue] },
  ];
}
