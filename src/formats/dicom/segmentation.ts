import { type Vec3, clamp, dot, mapVec3 } from '../../volume/geometry.ts';
import type { LabelInfo, LabelTable, Voxels } from '../../volume/volume.ts';
import type { Attributes } from './attributes.ts';
import { anonymousText } from './description.ts';

export interface Segmentation {
  /** A BINARY or FRACTIONAL frame is the mask of one segment; a LABELMAP frame holds segment numbers. */
  readonly type: string;
  /** The least stored value that counts as inside a segment. */
  readonly threshold: number;
  readonly labels: LabelTable;
}

const D50_WHITE: Vec3 = [0.96422, 1, 0.82521];
const LINEAR_SRGB_FROM_XYZ_D50: readonly Vec3[] = [
  [3.1338561, -1.6168667, -0.4906146],
  [-0.9787684, 1.9161415, 0.033454],
  [0.0719453, -0.2289914, 1.4052427],
];

export function segmentationOf(attributes: Attributes): Segmentation | undefined {
  const type = attributes.text('SegmentationType');
  if (!type) return undefined;
  const labels = new Map<number, LabelInfo>();
  for (const segment of attributes.items('SegmentSequence')) {
    const number = segment.uint16('SegmentNumber');
    if (!number) continue;
    const name = anonymousText(attributes, 'SegmentLabel', segment) || `Segment ${number}`;
    const lab = segment.words('RecommendedDisplayCIELabValue');
    labels.set(number, lab.length === 3 ? { name, color: srgbFromLab(lab) } : { name });
  }
  const threshold = type === 'FRACTIONAL' ? (attributes.uint16('MaximumFractionalValue') || 255) / 2 : 1;
  return { type, threshold, labels };
}

/** Draws one segment's mask; the higher number wins. Returns whether it met another segment. */
export function drawSegment(labels: Voxels, mask: Voxels, segment: number, threshold: number): boolean {
  let overlaps = false;
  for (let index = 0; index < mask.length; index++) {
    if (mask[index] < threshold) continue;
    overlaps ||= labels[index] !== 0 && labels[index] !== segment;
    labels[index] = Math.max(labels[index], segment);
  }
  return overlaps;
}

/** DICOM scales CIELab to 16 bits as ICC profiles do, with a D50 white (PS3.3 C.10.7.1.1). */
function srgbFromLab([lightness, a, b]: Uint16Array): Vec3 {
  const y = (lightness / 655.35 + 16) / 116;
  const roots = [y + (a / 257 - 128) / 500, y, y - (b / 257 - 128) / 200];
  const xyz = mapVec3((axis) => {
    const root = roots[axis];
    return D50_WHITE[axis] * (root > 6 / 29 ? root ** 3 : (108 / 841) * (root - 4 / 29));
  });
  return mapVec3((channel) => {
    const linear = clamp(dot(LINEAR_SRGB_FROM_XYZ_D50[channel], xyz), 0, 1);
    return linear > 0.0031308 ? 1.055 * linear ** (1 / 2.4) - 0.055 : 12.92 * linear;
  });
}
