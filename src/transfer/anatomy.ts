import type { Vec3 } from '../volume/geometry.ts';
import { colorOfHex } from './color-maps.ts';

/** How a structure is drawn by default, so that it does not hide the others. */
export type Presence = 'solid' | 'veil' | 'outline' | 'hidden';

/** By words in a label's name; the first match counts. */
const TISSUES: readonly (readonly [RegExp, string, Presence?])[] = [
  [/^(background|air|unknown|clear label)$/, '000000', 'hidden'],
  [/tumou?r|lesion|nodule|metasta/, '8fd14f'],
  [/cyst/, 'f0e08a'],
  [/^(skin|scalp|body)\b/, 'e0b49a', 'outline'],
  [/\bfat\b|adipose|soft tissue/, 'ecd38a', 'hidden'],
  [/muscle|gluteus|autochthon|psoas/, 'b5574d', 'hidden'],
  [/cerebrospinal|\bcsf\b/, '8fc4ea', 'hidden'],
  [/vein|vena\b/, '4f74c9'],
  [/arter|aort|trunk|lumen/, 'd93a30'],
  [/heart|atri(um|al)|myocard/, 'c24f4a'],
  [/cartilage/, 'b9d2dc'],
  [
    /vertebra|spine|sacrum|\brib\b|sternum|skull|mandible|femur|humerus|scapula|clavic|\bhip\b|bone/,
    'ece2cb',
  ],
  [/lung/, 'e9b4b8', 'veil'],
  [/colon|bowel|intestin/, 'e3ab84', 'veil'],
  [/stomach|duoden|o?esophag/, 'e49a86'],
  [/gall ?bladder/, '5fa35a'],
  [/bladder/, 'e6cf6c'],
  [/liver/, 'a8553f'],
  [/spleen/, '8e5c9e'],
  [/kidney/, 'c9694a'],
  [/pancreas|gland|prostate/, 'efbd62'],
  [/trachea|bronch/, 'a8d4d8'],
  [/brain|cord/, 'ecd0c0'],
];

/** The customary look of the structure that a label's name speaks of, if it is one of the common ones. */
export function tissueNamed(name: string): { readonly color: Vec3; readonly presence: Presence } | undefined {
  const words = name.toLowerCase().replace(/[_-]/g, ' ');
  const tissue = TISSUES.find(([pattern]) => pattern.test(words));
  return tissue && { color: colorOfHex(tissue[1]), presence: tissue[2] ?? 'solid' };
}
