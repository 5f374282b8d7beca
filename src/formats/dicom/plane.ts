import { type Vec3, add, cross, dot, length, mapVec3, normalize, scale } from '../../volume/geometry.ts';
import type { Attributes } from './attributes.ts';
import type { FrameAttributes } from './frame-attributes.ts';
import type { DicomImage } from './image.ts';
import type { Mosaic } from './mosaic.ts';

/** Where a slice lies, in LPS millimetres. */
export interface Plane {
  /** The centre of the first pixel. */
  readonly origin: Vec3;
  /** From one pixel to the next in its row, and to the one below it. */
  readonly across: Vec3;
  readonly down: Vec3;
  /** False when the file gives no position or no directions. Then only the lengths mean anything. */
  readonly oriented: boolean;
  /** The distance to the next slice as the header states it. Positions overrule it. */
  readonly statedGap?: number;
  readonly thickness?: number;
}

/** Collects what was assumed, as sentences for the user. */
export type Note = (sentence: string) => void;

/** Bounds that keep products of lengths well inside the range of doubles. */
const MIN_LENGTH = 1e-12;
const MAX_LENGTH = 1e12;

export function normalOf({ across, down }: Plane): Vec3 {
  return normalize(cross(across, down));
}

export function pixelSizeOf({ across, down }: Plane): number {
  return Math.min(length(across), length(down));
}

/** The planes of a frame: one, or one for each tile of a mosaic. */
export function planesOf(image: DicomImage, frame: FrameAttributes, note: Note): Plane[] {
  const measures = frame.group('PixelMeasuresSequence');
  const [rowGap, columnGap] = pixelSpacingOf(measures, note);
  const stated = [measures, frame.file].flatMap((holder) => holder.number('SpacingBetweenSlices') ?? []);
  const statedGap = stated.map(Math.abs).find(isLength);
  const thickness = measures.numbers('SliceThickness').find(isLength);

  const detector = frame.file.item('DetectorInformationSequence');
  const positionHolder = detector ?? frame.group('PlanePositionSequence');
  const position = vectorAt(positionHolder.numbers('ImagePositionPatient'), 0);
  const directions = directionsOf(detector ?? frame.group('PlaneOrientationSequence'));
  const placed = position && directions && { origin: position, ...directions };
  const { origin, row, column } = placed ?? { origin: [0, 0, 0], row: [1, 0, 0], column: [0, 1, 0] };
  const plane: Plane = {
    origin,
    across: scale(row, columnGap),
    down: scale(column, rowGap),
    oriented: placed !== undefined,
    statedGap,
    thickness,
  };

  if (image.mosaic) return tilePlanes(plane, image, image.mosaic, note);
  const ownPosition = placed !== undefined && positionHolder !== frame.file && positionHolder !== detector;
  if (image.frameCount === 1 || ownPosition || isCine(frame.file)) return [plane];
  return [moved(plane, frameOffset(plane, image, frame, note))];
}

export function gapOf({ statedGap, thickness }: Plane, note: Note): number {
  const gap = statedGap ?? thickness;
  if (gap === undefined) note('The distance between slices is not stated, so 1 mm is assumed.');
  return gap ?? 1;
}

export function moved(plane: Plane, alongNormal: number): Plane {
  return { ...plane, origin: add(plane.origin, scale(normalOf(plane), alongNormal)) };
}

export function isCine(file: Attributes): boolean {
  return file.has('FrameTime') || file.has('FrameTimeVector');
}

export function isCoordinate(value: number): boolean {
  return Math.abs(value) < MAX_LENGTH;
}

function isLength(value: number): boolean {
  return value > MIN_LENGTH && value < MAX_LENGTH;
}

function vectorAt(values: readonly number[], start: number): Vec3 | undefined {
  const vector = mapVec3((axis) => values[start + axis]);
  return vector.every(isCoordinate) ? vector : undefined;
}

function directionsOf(holder: Attributes): { row: Vec3; column: Vec3 } | undefined {
  const cosines = holder.numbers('ImageOrientationPatient');
  const [row, column] = [vectorAt(cosines, 0), vectorAt(cosines, 3)];
  if (!row || !column) return undefined;
  const errors = [length(row) - 1, length(column) - 1, dot(row, column)];
  if (errors.some((error) => Math.abs(error) > 0.1)) return undefined;
  return { row: normalize(row), column: normalize(column) };
}

/** Between rows, then between columns, as DICOM orders them. */
function pixelSpacingOf(holder: Attributes, note: Note): readonly number[] {
  for (const keyword of ['PixelSpacing', 'ImagerPixelSpacing', 'NominalScannedPixelSpacing'] as const) {
    const spacing = holder.numbers(keyword).slice(0, 2);
    if (spacing.length === 2 && spacing.every(isLength)) return spacing;
  }
  note('The pixel spacing is not stated, so pixels are assumed to be 1 mm wide.');
  const [tall, wide] = holder.numbers('PixelAspectRatio');
  return [isLength(tall / wide) ? tall / wide : 1, 1];
}

/** For a file that gives one position, or none, to all its frames. */
function frameOffset(plane: Plane, image: DicomImage, { file, index }: FrameAttributes, note: Note): number {
  if (file.has('GridFrameOffsetVector')) {
    const offsets = file.numbers('GridFrameOffsetVector');
    if (isCoordinate(offsets[index] - offsets[0])) return offsets[index] - offsets[0];
  }
  // Only nuclear medicine defines a direction: that of the spacing's sign (PS3.3 C.8.4.15).
  const nuclear = image.modality === 'NM';
  if (plane.oriented && !nuclear) note(directionNote('frames'));
  const backwards = nuclear && (file.number('SpacingBetweenSlices') ?? 0) < 0;
  return index * gapOf(plane, note) * (backwards ? -1 : 1);
}

/** A mosaic's stated position is the corner of the whole picture, as if it were centred on the first tile. */
function tilePlanes(plane: Plane, { format }: DicomImage, mosaic: Mosaic, note: Note): Plane[] {
  const inset = (pixels: number): number => (pixels - pixels / mosaic.tilesAcross) / 2;
  const shift = add(scale(plane.across, inset(format.width)), scale(plane.down, inset(format.height)));
  const first = plane.oriented ? { ...plane, origin: add(plane.origin, shift) } : plane;
  const direction = vectorAt(mosaic.direction, 0);
  if (!direction) note(directionNote('mosaic tiles'));
  const step = gapOf(plane, note) * (direction && dot(direction, normalOf(plane)) < 0 ? -1 : 1);
  return Array.from({ length: mosaic.tiles }, (_, tile) => moved(first, tile * step));
}

function directionNote(parts: string): string {
  return `The file does not say in which direction its ${parts} advance, so the volume may be mirrored.`;
}
