import { InputError } from '../../volume/input-error.ts';
import { headOf } from '../bytes/byte-reader.ts';
import type { ByteSource } from '../bytes/source.ts';
import { partnerContent } from '../data-files.ts';
import { nameOf } from '../paths.ts';
import { type Search, type SniffedFile, onePerFile } from '../reader.ts';
import { type Layout, layoutOf, spaceAxes } from '../voxels/layout.ts';
import { binaryFeed, byteCount, checkHolds, readVoxels } from '../voxels/read-voxels.ts';
import type { ScalarType } from '../voxels/scalar-types.ts';
import { placeNifti } from './geometry.ts';
import { NIFTI2_SIZE, type NiftiHeader, parseHeader } from './header.ts';
import { labelsOf } from './labels.ts';

interface Datatype {
  readonly type: ScalarType;
  /** Values per voxel: two for a complex number, three or four for a colour. */
  readonly values?: number;
}

const DATATYPES: Partial<Record<number, Datatype>> = {
  2: { type: 'uint8' },
  4: { type: 'int16' },
  8: { type: 'int32' },
  16: { type: 'float32' },
  32: { type: 'float32', values: 2 },
  64: { type: 'float64' },
  128: { type: 'uint8', values: 3 },
  256: { type: 'int8' },
  512: { type: 'uint16' },
  768: { type: 'uint32' },
  1024: { type: 'int64' },
  1280: { type: 'uint64' },
  1792: { type: 'float64', values: 2 },
  2304: { type: 'uint8', values: 4 },
};
const COLOUR_INTENTS = [2003, 2004];
const MAX_EXTENSION_BYTES = 2 ** 24;

export const find = onePerFile(async (file, search) => {
  const head = (await headOf(file.content, NIFTI2_SIZE)).slice();
  const header = parseHeader(head);
  const datatype = DATATYPES[header.datatype];
  if (!datatype) throw new InputError(`NIfTI data type ${header.datatype} is not supported.`);
  const layout = layoutOfNifti(header, datatype);
  const { source, headerEnd } = await locateVoxels(header, file, search, byteCount(layout));
  checkHolds(source, byteCount(layout));

  return {
    ...layout,
    async read(options) {
      const warnings =
        datatype.values === 2 ? ['Complex voxels are read as two components: real and imaginary.'] : [];
      const start =
        headerEnd <= head.length
          ? head
          : await headOf(file.content, Math.min(headerEnd, MAX_EXTENSION_BYTES));
      const labels = await labelsOf(header, start.subarray(header.size, headerEnd), warnings);
      const isColourType = (datatype.values ?? 1) > 2;
      const rgb = layout.components > 2 && (isColourType || COLOUR_INTENTS.includes(header.intent));
      // The standard says that a slope of zero means no scaling at all, and that colours are never scaled.
      const isScaled = Number.isFinite(header.slope) && header.slope !== 0 && !isColourType;
      const details = {
        ...(isScaled && {
          slope: header.slope,
          intercept: Number.isFinite(header.intercept) ? header.intercept : 0,
        }),
        ...(rgb && { rgb }),
        ...(labels && { labels }),
        warnings,
      };
      const feed = binaryFeed(source, layout, header.littleEndian, options);
      return readVoxels(layout, placeNifti(header, layout.dimensions), details, options, feed);
    },
  };
});

function layoutOfNifti({ dim, intent }: NiftiHeader, { type, values = 1 }: Datatype): Layout {
  if (intent >= 3000 && intent < 3100)
    throw new InputError('This is a CIFTI file, which holds no voxel grid.');
  const rank = dim[0];
  if (rank < 1 || rank > 7) throw new InputError(`The header is damaged: it gives ${rank} dimensions.`);
  // Some writers count an axis that they leave at zero.
  const axes = spaceAxes(dim.slice(1, rank + 1).map((size, axis) => (axis > 2 && size === 0 ? 1 : size)));
  if (rank >= 5 && values === 1) axes[4] = { ...axes[4], role: 'component' };
  return layoutOf(type, [{ role: 'component', size: values }, ...axes]);
}

async function locateVoxels(
  { paired, voxelOffset, size }: NiftiHeader,
  file: SniffedFile,
  { input }: Search,
  needed: number,
): Promise<{ source: ByteSource; headerEnd: number }> {
  if (!Number.isInteger(voxelOffset) || voxelOffset < 0) {
    throw new InputError(`The header is damaged: it puts the voxels at byte ${voxelOffset}.`);
  }
  if (paired) {
    const name = nameOf(file.path).replace(/(\.hdr|\.nii)?(\.gz)?$/i, (ending, _, gz: string | undefined) =>
      ending.startsWith('.HDR') ? `.IMG${gz ?? ''}` : `.img${gz ?? ''}`,
    );
    return {
      source: (await partnerContent(input, file, name, voxelOffset + needed)).from(voxelOffset),
      headerEnd: Infinity,
    };
  }
  // Some writers leave the offset at zero. Four bytes that flag extensions always follow the header.
  const start = voxelOffset < size ? size + 4 : voxelOffset;
  return { source: file.content.from(start), headerEnd: start };
}
