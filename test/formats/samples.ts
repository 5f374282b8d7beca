import { deflateSync, gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { affineFromSpacing } from '../../src/volume/geometry.ts';
import { writeNifti, writeNiftiPair } from '../support/nifti-writer.ts';
import { type Content, type Files, bytes } from '../support/open-files.ts';
import { TAG, tiffPage, writeTiff } from '../support/tiff-writer.ts';
import { type TypeName, encodeValues, ramp } from '../support/values.ts';

/** Every sample is a 2 × 2 × 2 volume of these values. */
export const VALUES = ramp(8);
export const VOXELS = Uint8Array.from(VALUES);

type Fields = Record<string, string | number | undefined>;

const lines = (fields: Fields, separator: string) =>
  Object.entries(fields)
    .map(([name, value]) => (value === undefined ? '' : `${name}${separator}${value}\n`))
    .join('');

export const nrrdHeader = (fields: Fields = {}) =>
  `NRRD0005\n${lines({ type: 'uchar', dimension: 3, sizes: '2 2 2', encoding: 'raw', ...fields }, ': ')}`;

export const nrrd = (fields: Fields = {}, data: Content = VOXELS) => bytes(nrrdHeader(fields), '\n', data);

export function metaHeader({ ElementDataFile = 'LOCAL', ...fields }: Fields = {}) {
  return lines(
    { ObjectType: 'Image', NDims: 3, DimSize: '2 2 2', ElementType: 'MET_UCHAR', ...fields, ElementDataFile },
    ' = ',
  );
}

export const metaImage = (fields: Fields = {}, data: Content = VOXELS) => bytes(metaHeader(fields), data);

/** `geometry` is the spacing, the three directions and the centre. */
export function mgh({
  size = [2, 2, 2, 1],
  type = 0,
  data = VOXELS,
  geometry = [] as number[],
  footer = bytes(),
} = {}) {
  const header = new Uint8Array(284);
  header.set(encodeValues([1, ...size, type], 'int32', true));
  header[29] = geometry.length > 0 ? 1 : 0;
  header.set(encodeValues(geometry, 'float32', true), 30);
  return bytes(header, data, footer);
}

export function mghColourTable() {
  const integers = (...numbers: number[]) => encodeValues(numbers, 'int32', true);
  const text = (value: string) => bytes(integers(value.length + 1), value, '\0');
  const command = bytes(integers(3, 0, 4), 'mri\0');
  return bytes(
    new Uint8Array(20),
    command,
    integers(1, -2, 18),
    text('lut.txt'),
    integers(1, 17),
    text('Hippocampus'),
    integers(255, 51, 0, 0),
  );
}

export const legacyVtk = (format: string, ...body: Content[]) =>
  bytes(
    `# vtk DataFile Version 3.0\ntitle\n${format}\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2\nSPACING 1 2 3\nORIGIN 4 5 6\n`,
    ...body,
  );

export function vti(
  array: string,
  { file = '', image = '', section = 'PointData', appended = bytes() } = {},
) {
  const extent = '"0 1 0 1 0 1"';
  const body = `<Piece Extent=${extent}><${section}>${array}</${section}></Piece>`;
  const start = `<?xml version="1.0"?>\n<VTKFile type="ImageData" ${file}>\n<ImageData WholeExtent=${extent} Spacing="1 2 3" ${image}>`;
  return bytes(start, body, '</ImageData>\n', appended, '</VTKFile>\n');
}

/** The table of two blocks of four bytes, and the blocks. */
export function vtiBlocks(
  pack: (block: Uint8Array) => Uint8Array = deflateSync,
  counts: TypeName = 'uint32',
) {
  const blocks = [VOXELS.subarray(0, 4), VOXELS.subarray(4)].map((block) => pack(block));
  return [encodeValues([2, 4, 0, ...blocks.map(({ length }) => length)], counts), bytes(...blocks)];
}

export const base64 = (...runs: Uint8Array[]) =>
  runs.map((run) => Buffer.from(run).toString('base64')).join('');

export const tiffStack = (tags = {}) => writeTiff([tiffPage([0, 1, 2, 3], tags), tiffPage([4, 5, 6, 7])]);

export const omeXml = (pixels: string, content = '') =>
  `<?xml version="1.0"?><OME UUID="urn:self"><Image><Pixels SizeX="2" SizeY="2" ${pixels}>${content}</Pixels></Image></OME>`;

/** TIFF's LZW for codes that all fit nine bits. */
export function lzwCodes(...codes: number[]) {
  const bits = codes.map((code) => code.toString(2).padStart(9, '0')).join('');
  return Uint8Array.from(bits.match(/.{1,8}/g)!, (byte) => parseInt(byte.padEnd(8, '0'), 2));
}

export const packedTiff = (compression: number, ...blocks: Uint8Array[]) =>
  writeTiff(
    blocks.map((block) => ({ ...tiffPage([], { [TAG.compression]: compression }), blocks: [block] })),
  );

export function zarrArray(overrides = {}) {
  const usual = {
    shape: [2, 2, 2],
    chunks: [1, 2, 2],
    dtype: '|u1',
    compressor: null,
    fill_value: 0,
    order: 'C',
    filters: null,
  };
  return JSON.stringify({ zarr_format: 2, ...usual, ...overrides });
}

export function multiscales(axes = 'zyx', datasets = [{ path: '0', scale: [3, 2, 1] }], unit = 'millimeter') {
  const types: Record<string, string> = { t: 'time', c: 'channel' };
  return [
    {
      axes: [...axes].map((name) =>
        types[name] ? { name, type: types[name] } : { name, type: 'space', unit },
      ),
      datasets: datasets.map(({ path, scale }) => ({
        path,
        coordinateTransformations: [{ type: 'scale', scale }],
      })),
    },
  ];
}

export const ZARR: Files = {
  'a.zarr/.zattrs': JSON.stringify({ multiscales: multiscales() }),
  'a.zarr/0/.zarray': zarrArray(),
  'a.zarr/0/0.0.0': VOXELS.subarray(0, 4),
  'a.zarr/0/1.0.0': VOXELS.subarray(4),
};

/** VOXELS as the bzip2 program packs them. */
export const BZIP2 = Buffer.from('QlpoOTFBWSZTWbU1I+0AAABAAH+AIAAxDAgZGmmTNXP5RdyRThQkLU1I+0A=', 'base64');

export const zip = (files: Files, level: 0 | 6 = 6) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([path, content]) => [path, bytes(content)])), {
    level,
    mtime: '2020-01-01',
  });

const nifti = {
  dimensions: [2, 2, 2],
  values: VALUES,
  type: 'uint8',
  sform: affineFromSpacing([1, 2, 3]),
  qform: affineFromSpacing([1, 2, 3]),
} as const;
export const NIFTI = writeNifti(nifti);
export const NIFTI_PAIR = writeNiftiPair(nifti);
export const LABEL_XML =
  '<CaretExtension><LabelTable><Label Key="3" Red="1" Green="0.5" Blue="0"><![CDATA[a <b>]]></Label></LabelTable></CaretExtension>';

export const NRRD_SPACE = {
  space: 'LPS',
  'space directions': '(1,0,0) (0,2,0) (0,0,3)',
  'space origin': '(4,5,6)',
};
const ZLIB = 'compressor="vtkZLibDataCompressor"';

/** One small input for each parser and each of its main paths. The first file is the one that tells the format. */
export const SAMPLES: Record<string, Files> = {
  'NIfTI-1': { scan: NIFTI },
  'NIfTI-2 with labels': {
    scan: writeNifti({ ...nifti, version: 2, bigEndian: true, extension: LABEL_XML }),
  },
  'NIfTI pair': { 'a.hdr': NIFTI_PAIR.hdr, 'a.img': NIFTI_PAIR.img },
  NRRD: { scan: nrrd({ ...NRRD_SPACE, kinds: 'domain domain domain', Segment0_Name: '=a' }) },
  'NRRD in gzip': { scan: nrrd({ encoding: 'gzip', spacings: '1 2 3' }, gzipSync(VOXELS)) },
  'NRRD in bzip2': { scan: nrrd({ encoding: 'bzip2' }, BZIP2) },
  'NRRD in text': { scan: nrrd({ encoding: 'text' }, VALUES.join(' ')) },
  'NRRD in hexadecimal': { scan: nrrd({ encoding: 'hex' }, '0001020\n304050607') },
  'NRRD in numbered files': {
    'a.nhdr': nrrdHeader({ 'data file': 's%02d.raw 9 10 1' }),
    's09.raw': VOXELS.subarray(0, 4),
    's10.raw': VOXELS.subarray(4),
  },
  MetaImage: {
    scan: metaImage({ TransformMatrix: '1 0 0 0 1 0 0 0 1', ElementSpacing: '1 2 3', Offset: '4 5 6' }),
  },
  'MetaImage with zlib data': {
    'a.mhd': metaHeader({ CompressedData: 'True', ElementDataFile: 'a.zraw' }),
    'a.zraw': deflateSync(VOXELS),
  },
  MGH: { scan: mgh({ geometry: [1, 2, 3, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0], footer: mghColourTable() }) },
  'VTK in text': {
    scan: legacyVtk(
      'ASCII',
      'FIELD f 1\nTIME 1 1 double\n5\nPOINT_DATA 8\nSCALARS s int\nLOOKUP_TABLE default\n',
      VALUES.join(' '),
    ),
  },
  'VTK in binary': {
    scan: legacyVtk(
      'BINARY',
      'POINT_DATA 8\nVECTORS v char\n',
      new Uint8Array(24),
      '\nSCALARS s char 1\nLOOKUP_TABLE default\n',
      VOXELS,
    ),
  },
  'VTI in text': { scan: vti(`<DataArray type="Int8" format="ascii">${VALUES.join(' ')}</DataArray>`) },
  'VTI in base64': {
    scan: vti(`<DataArray type="UInt8" format="binary">\n${base64(...vtiBlocks())}\n</DataArray>`, {
      file: ZLIB,
    }),
  },
  'VTI with appended data': {
    scan: vti('<DataArray type="UInt8" format="appended" offset="2"/>', {
      file: `${ZLIB} header_type="UInt64"`,
      appended: bytes(
        '<AppendedData encoding="raw">\n_<<',
        ...vtiBlocks(deflateSync, 'uint64'),
        '</AppendedData>',
      ),
    }),
  },
  'ImageJ TIFF': {
    scan: tiffStack({ [TAG.description]: 'ImageJ=1.5\nimages=2\nslices=2\nunit=mm\n', [TAG.xResolution]: 2 }),
  },
  'OME-TIFF': {
    scan: tiffStack({
      [TAG.description]: omeXml('SizeZ="2" DimensionOrder="XYZCT"', '<TiffData IFD="0" PlaneCount="2"/>'),
    }),
  },
  BigTIFF: {
    scan: writeTiff([tiffPage([0, 1, 2, 3]), tiffPage([4, 5, 6, 7])], { bigTiff: true, bigEndian: true }),
  },
  'TIFF in LZW': { scan: packedTiff(5, lzwCodes(256, 0, 1, 2, 3, 257), lzwCodes(256, 4, 5, 6, 7, 257)) },
  'TIFF in PackBits': { scan: packedTiff(32773, Uint8Array.of(3, 0, 1, 2, 3), Uint8Array.of(3, 4, 5, 6, 7)) },
  'TIFF in deflate': {
    scan: packedTiff(8, deflateSync(VOXELS.subarray(0, 4)), deflateSync(VOXELS.subarray(4))),
  },
  'OME-Zarr': ZARR,
};
