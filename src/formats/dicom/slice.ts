import { InputError } from '../../volume/input-error.ts';
import type { Attributes } from './attributes.ts';
import { type FrameAttributes, framesOf } from './frame-attributes.ts';
import type { DicomImage } from './image.ts';
import { type Note, type Plane, isCine, isCoordinate, planesOf } from './plane.ts';

/** One plane of pixels: a classic file, a frame of a multi-frame file or a tile of a mosaic. */
export interface Slice extends Rescale {
  readonly image: DicomImage;
  readonly frame: number;
  readonly tile: number;
  readonly width: number;
  readonly height: number;
  readonly plane: Plane;
  /** Set for a single picture without a plane: all there is to place it among the others. */
  readonly loose?: { readonly location?: number; readonly instance?: number };
  /** Equal for the slices of one time point, echo or pass of the scanner, as far as the file tells. */
  readonly acquisition: string;
  /** Sorts the slices at one position into frames. Equal lists mean that a slice is repeated. */
  readonly order: readonly number[];
  /** The segment that this slice is a mask of. */
  readonly segment?: number;
  readonly notes: readonly string[];
}

interface Rescale {
  readonly slope: number;
  readonly intercept: number;
  readonly unit?: string;
}

const UNITS = new Map([
  ['HU', 'HU'],
  ['BQML', 'Bq/ml'],
  ['GML', 'g/ml'],
  ['CNTS', 'counts'],
  ['CPS', 'counts/s'],
  ['MGML', 'mg/ml'],
  ['PCNT', '%'],
  ['GY', 'Gy'],
]);

const COMPLEX_PARTS = [
  /\\(M|MAGNITUDE)(\\|$)/,
  /\\(P|PHASE)(\\|$)/,
  /\\(R|REAL)(\\|$)/,
  /\\(I|IMAGINARY)(\\|$)/,
];

export function slicesOf(image: DicomImage, attributes: Attributes): Slice[] {
  const tilesAcross = image.mosaic?.tilesAcross ?? 1;
  const size = { width: image.format.width / tilesAcross, height: image.format.height / tilesAcross };
  const single = image.frameCount === 1 && !image.mosaic && !isCine(attributes);
  return framesOf(attributes, image.frameCount).flatMap((frame) => {
    const notes: string[] = [];
    const note: Note = (sentence) => notes.push(sentence);
    const common = {
      image,
      frame: frame.index,
      ...size,
      ...rescaleOf(image, frame, note),
      ...timingOf(frame),
      segment: segmentOf(image, frame),
      notes,
    };
    return planesOf(image, frame, note).map((plane, tile) => {
      const loose = single && !plane.oriented ? loosePlaceOf(attributes) : undefined;
      return { ...common, tile, plane, loose };
    });
  });
}

function loosePlaceOf(attributes: Attributes): Slice['loose'] {
  const location = attributes.number('SliceLocation') ?? NaN;
  return {
    location: isCoordinate(location) ? location : undefined,
    instance: attributes.number('InstanceNumber'),
  };
}

function rescaleOf(image: DicomImage, frame: FrameAttributes, note: Note): Rescale {
  if (image.lookupTables.length > 0 || image.format.samples > 1 || image.segmentation) {
    return { slope: 1, intercept: 0 };
  }
  const { file } = frame;
  const holder = frame.group('PixelValueTransformationSequence');
  const mapping = frame.group('RealWorldValueMappingSequence');
  const rescale = [holder.numbers('RescaleSlope').at(0), holder.numbers('RescaleIntercept').at(0)];
  // Parametric maps state an identity rescale and keep the true one in the real-world mapping.
  const identity = (rescale[0] ?? 1) === 1 && (rescale[1] ?? 0) === 0;
  const [slope = 1, intercept = 0] = identity
    ? [
        mapping.double('RealWorldValueSlope') ?? file.number('DoseGridScaling'),
        mapping.double('RealWorldValueIntercept'),
      ]
    : rescale;

  const type =
    holder.text('RescaleType') ?? (image.modality === 'CT' && holder.has('RescaleIntercept') ? 'HU' : '');
  const unit = UNITS.get(file.text('Units') ?? file.text('DoseUnits') ?? type);
  const usable = { slope: slope !== 0 && Number.isFinite(slope), intercept: Number.isFinite(intercept) };
  if (!usable.slope) note('The rescale slope is zero or no number, so 1 is used.');
  if (!usable.intercept) note('The rescale intercept is no number, so 0 is used.');
  return { slope: usable.slope ? slope : 1, intercept: usable.intercept ? intercept : 0, unit };
}

function timingOf(frame: FrameAttributes): Pick<Slice, 'acquisition' | 'order'> {
  const { file } = frame;
  const component = frame.group('MRImageFrameTypeSequence').text('ComplexImageComponent');
  const type = component ? `\\${component}` : (file.text('ImageType') ?? '');
  const acquisition = [
    Math.max(
      COMPLEX_PARTS.findIndex((part) => part.test(type)),
      0,
    ),
    frame.group('MREchoSequence').double('EffectiveEchoTime') ?? file.number('EchoTime'),
    frame.group('FrameContentSequence').uint32('TemporalPositionIndex') ??
      file.number('TemporalPositionIdentifier'),
    file.number('AcquisitionNumber'),
  ];
  const order = [
    ...acquisition,
    file.number('FrameReferenceTime'),
    frame.group('CardiacSynchronizationSequence').double('NominalCardiacTriggerDelayTime') ??
      file.number('TriggerTime'),
    file.number('AcquisitionDate'),
    file.number('AcquisitionTime'),
    file.number('InstanceNumber'),
    frame.index,
  ];
  const bValue = frame.group('MRDiffusionSequence').double('DiffusionBValue');
  return { acquisition: [...acquisition, bValue].join(), order: [...order, bValue].map((key) => key ?? 0) };
}

function segmentOf({ segmentation }: DicomImage, frame: FrameAttributes): number | undefined {
  if (!segmentation || segmentation.type === 'LABELMAP') return undefined;
  const segment = frame.group('SegmentIdentificationSequence').uint16('ReferencedSegmentNumber');
  if (segment) return segment;
  if (segmentation.labels.size === 1) return [...segmentation.labels.keys()][0];
  throw new InputError(`Its frame ${frame.index + 1} does not say which segment it shows.`);
}
