import { deflateSync } from 'fflate';

export const SYNTAX = {
  implicit: '1.2.840.10008.1.2',
  explicit: '1.2.840.10008.1.2.1',
  deflated: '1.2.840.10008.1.2.1.99',
  bigEndian: '1.2.840.10008.1.2.2',
  jpegBaseline: '1.2.840.10008.1.2.4.50',
  jpegExtended: '1.2.840.10008.1.2.4.51',
  jpegLossless: '1.2.840.10008.1.2.4.57',
  jpegLs: '1.2.840.10008.1.2.4.80',
  jpeg2000: '1.2.840.10008.1.2.4.90',
  htj2k: '1.2.840.10008.1.2.4.201',
  rle: '1.2.840.10008.1.2.5',
};

/** Keyword, tag and VR, written down apart from the reader's own table. */
const DICTIONARY = new Map(
  `MediaStorageSOPClassUID 00020002 UI, TransferSyntaxUID 00020010 UI, DirectoryRecordSequence 00041220 SQ,
  SpecificCharacterSet 00080005 CS, ImageType 00080008 CS, SOPClassUID 00080016 UI, SOPInstanceUID 00080018 UI,
  AcquisitionTime 00080032 TM, Modality 00080060 CS, SeriesDescription 0008103e LO, PatientName 00100010 PN,
  PatientID 00100020 LO, SliceThickness 00180050 DS, EchoTime 00180081 DS, SpacingBetweenSlices 00180088 DS,
  TriggerTime 00181060 DS, FrameTime 00181063 DS, SiemensMrCreator 00190010 LO, SiemensTileCount 0019100a US,
  SeriesInstanceUID 0020000e UI, SeriesNumber 00200011 IS, AcquisitionNumber 00200012 IS,
  InstanceNumber 00200013 IS, ImagePositionPatient 00200032 DS, ImageOrientationPatient 00200037 DS,
  TemporalPositionIdentifier 00200100 IS, SliceLocation 00201041 DS, FrameContentSequence 00209111 SQ,
  PlanePositionSequence 00209113 SQ, PlaneOrientationSequence 00209116 SQ, TemporalPositionIndex 00209128 UL,
  SamplesPerPixel 00280002 US, PhotometricInterpretation 00280004 CS, PlanarConfiguration 00280006 US,
  NumberOfFrames 00280008 IS, Rows 00280010 US, Columns 00280011 US, PixelSpacing 00280030 DS,
  PixelAspectRatio 00280034 IS, BitsAllocated 00280100 US, BitsStored 00280101 US, HighBit 00280102 US,
  PixelRepresentation 00280103 US, PixelPaddingValue 00280120 US, PixelPaddingRangeLimit 00280121 US,
  RescaleIntercept 00281052 DS, RescaleSlope 00281053 DS, RedDescriptor 00281101 US, GreenDescriptor 00281102 US,
  BlueDescriptor 00281103 US, RedData 00281201 OW, GreenData 00281202 OW, BlueData 00281203 OW,
  ModalityLUTSequence 00283000 SQ, LUTDescriptor 00283002 US, LUTData 00283006 OW,
  PixelMeasuresSequence 00289110 SQ, PixelValueTransformationSequence 00289145 SQ,
  SiemensCsaCreator 00290011 LO, SiemensCsaImageHeader 00291110 OB, RealWorldValueMappingSequence 00409096 SQ,
  RealWorldValueIntercept 00409224 FD, RealWorldValueSlope 00409225 FD, ContentSequence 0040a730 SQ,
  DetectorInformationSequence 00540022 SQ, Units 00541001 CS, SegmentationType 00620001 CS,
  SegmentSequence 00620002 SQ, SegmentNumber 00620004 US, SegmentLabel 00620005 LO,
  SegmentIdentificationSequence 0062000a SQ, ReferencedSegmentNumber 0062000b US,
  RecommendedDisplayCIELabValue 0062000d US, MaximumFractionalValue 0062000e US, IconImageSequence 00880200 SQ,
  DoseUnits 30040002 CS, GridFrameOffsetVector 3004000c DS, DoseGridScaling 3004000e DS,
  SharedFunctionalGroupsSequence 52009229 SQ, PerFrameFunctionalGroupsSequence 52009230 SQ,
  ExtendedOffsetTable 7fe00001 OV, FloatPixelData 7fe00008 OF, PixelData 7fe00010 OW`
    .split(',')
    .map((entry) => entry.trim().split(' '))
    .map(([keyword, tag, vr]) => [keyword, { tag: parseInt(tag, 16), vr }]),
);

const BINARY = { US: Uint16Array, UL: Uint32Array, FD: Float64Array };
const UNDEFINED_LENGTH = 0xffffffff;
const [ITEM, ITEM_END, SEQUENCE_END] = [0xfffee000, 0xfffee00d, 0xfffee0dd];

/**
 * By keyword: a string, a number or a list of them; a typed array; a list of items for a sequence;
 * `{ fragments, offsets }` for compressed pixel data; or undefined to leave the attribute out.
 */
export type Attributes = Record<string, unknown>;

export function writeDataSet(attributes: Attributes, syntax = SYNTAX.explicit): Buffer {
  const binary = (values) => {
    const bytes = Buffer.from(new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
    const size = values.BYTES_PER_ELEMENT;
    return syntax === SYNTAX.bigEndian && size > 1 ? bytes[`swap${size * 8}`]() : bytes;
  };
  const head = (tag, length, vr?) => {
    const id = binary(Uint16Array.of(tag >>> 16, tag));
    if (!vr || syntax === SYNTAX.implicit) return [id, binary(Uint32Array.of(length))];
    if (!/O.|SQ/.test(vr)) return [id, Buffer.from(vr), binary(Uint16Array.of(length))];
    return [id, Buffer.from(`${vr}\0\0`), binary(Uint32Array.of(length))];
  };
  const element = (tag, bytes, vr?, pad = 0) => {
    const padding = Buffer.alloc(bytes.length % 2, pad);
    return [...head(tag, bytes.length + padding.length, vr), bytes, padding];
  };
  const sequence = (tag, vr, items) => [
    ...head(tag, UNDEFINED_LENGTH, vr),
    ...items.flat(),
    ...head(SEQUENCE_END, 0),
  ];
  const item = (content) => [
    ...head(ITEM, UNDEFINED_LENGTH),
    writeDataSet(content, syntax),
    ...head(ITEM_END, 0),
  ];

  const write = ({ tag, vr, value }) => {
    if (vr === 'SQ') return sequence(tag, vr, value.map(item));
    if (value.fragments) {
      const parts = [binary(Uint32Array.from(value.offsets ?? [])), ...value.fragments];
      return sequence(
        tag,
        'OB',
        parts.map((part) => element(ITEM, part)),
      );
    }
    if (ArrayBuffer.isView(value)) {
      return element(tag, binary(value), vr === 'OW' && value.BYTES_PER_ELEMENT === 1 ? 'OB' : vr);
    }
    if (vr in BINARY) return element(tag, binary(BINARY[vr].from([value].flat())), vr);
    const text = [value]
      .flat()
      .map((part) => (typeof part === 'number' ? Number(part.toPrecision(10)) : part));
    return element(tag, Buffer.from(text.join('\\')), vr, vr === 'UI' ? 0 : 0x20);
  };
  return Buffer.concat(
    Object.entries(attributes)
      .filter(([, value]) => value !== undefined)
      .map(([keyword, value]) => {
        if (!DICTIONARY.has(keyword)) throw new Error(`The writer does not know ${keyword}.`);
        return { ...DICTIONARY.get(keyword), value };
      })
      .sort((a, b) => a.tag - b.tag)
      .flatMap(write),
  );
}

/** A whole file. `TransferSyntaxUID` among the attributes chooses its encoding. */
export function writeDicom({ TransferSyntaxUID = SYNTAX.explicit, ...attributes }: Attributes): Buffer {
  const dataSet = writeDataSet(attributes, TransferSyntaxUID);
  return Buffer.concat([
    Buffer.alloc(128),
    Buffer.from('DICM'),
    writeDataSet({ MediaStorageSOPClassUID: attributes.SOPClassUID, TransferSyntaxUID }),
    TransferSyntaxUID === SYNTAX.deflated ? deflateSync(dataSet) : dataSet,
  ]);
}

export interface SeriesOptions {
  columns?: number;
  rows?: number;
  /** Of each slice's first pixel in LPS millimetres. A plain number is a height on the z axis. */
  positions?: (number | number[])[];
  orientation?: number[];
  /** Between rows, then between columns. */
  pixelSpacing?: number[];
  /** The stored value at a point in RAS millimetres, which is that column and row of that slice. */
  value?: (ras: number[], index: number[]) => number;
  /** Replace or add to the attributes of every slice, or of each by its index. */
  attributes?: Attributes | ((slice: number) => Attributes);
}

/** The attributes of each slice of a classic CT series of signed 16-bit pixels. */
export function seriesSlices({
  columns = 4,
  rows = 3,
  positions = [0, 1, 2],
  orientation = [1, 0, 0, 0, 1, 0],
  pixelSpacing = [1, 1],
  value = (_, [column, row, slice]) => column + 10 * row + 100 * slice,
  attributes = {},
}: SeriesOptions = {}): Attributes[] {
  return positions.map((position, slice) => {
    const origin = typeof position === 'number' ? [0, 0, position] : position;
    const pixels = Int16Array.from({ length: columns * rows }, (_, pixel) => {
      const [column, row] = [pixel % columns, Math.floor(pixel / columns)];
      const [left, posterior, superior] = origin.map(
        (start, axis) =>
          start +
          column * pixelSpacing[1] * orientation[axis] +
          row * pixelSpacing[0] * orientation[3 + axis],
      );
      return Math.round(value([-left, -posterior, superior], [column, row, slice]));
    });
    return {
      SOPClassUID: '1.2.840.10008.5.1.4.1.1.2',
      SOPInstanceUID: `2.25.1${slice}`,
      Modality: 'CT',
      SeriesInstanceUID: '2.25.7',
      SeriesNumber: 1,
      InstanceNumber: slice + 1,
      ImagePositionPatient: origin,
      ImageOrientationPatient: orientation,
      PixelSpacing: pixelSpacing,
      SliceThickness: 1,
      SamplesPerPixel: 1,
      PhotometricInterpretation: 'MONOCHROME2',
      Rows: rows,
      Columns: columns,
      BitsAllocated: 16,
      BitsStored: 16,
      HighBit: 15,
      PixelRepresentation: 1,
      RescaleSlope: 1,
      RescaleIntercept: 0,
      PixelData: pixels,
      ...(typeof attributes === 'function' ? attributes(slice) : attributes),
    };
  });
}

/** The files of such a series. */
export function writeSeries(options: SeriesOptions = {}): { name: string; bytes: Buffer }[] {
  return seriesSlices(options).map((slice, index) => ({ name: `IM${index}.dcm`, bytes: writeDicom(slice) }));
}
