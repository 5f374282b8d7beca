import { InputError } from '../../volume/input-error.ts';
import { unoriented } from '../placement.ts';
import type { UnreadVolume } from '../reader.ts';
import { type Axis, layoutOf, spaceAxes } from '../voxels/layout.ts';
import { readVoxels } from '../voxels/read-voxels.ts';
import { feedPages } from './feed-pages.ts';
import { PHOTOMETRIC, type Page, shapeOf } from './page.ts';

/** Pages, perhaps of several files, that make one volume. */
export interface Stack {
  readonly pages: readonly Page[];
  /** How the pages are ordered, fastest first. */
  readonly axes: readonly Axis[];
  /** In millimetres. */
  readonly spacing: readonly (number | undefined)[];
  readonly scaling?: { readonly slope: number; readonly intercept: number };
  readonly warnings: readonly string[];
}

export function openStack({ pages, axes, spacing, scaling, warnings: notes }: Stack): UnreadVolume {
  const [{ width, height, samples, type, tags }] = pages;
  const odd = pages.find((page) => shapeOf(page.tags) !== shapeOf(tags));
  if (odd)
    throw new InputError(`The pages differ: one has ${shapeOf(tags)}, and another ${shapeOf(odd.tags)}.`);
  const layout = layoutOf(type, [
    { role: 'component', size: samples },
    ...spaceAxes([width, height]),
    ...axes,
  ]);

  const warnings = [...notes];
  const [x, y, z] = [0, 1, 2].map((axis) => spacing.at(axis));
  // Beside pixels of a micrometre, slices a millimetre apart would be of no use.
  if (x && !z && layout.dimensions[2] > 1) {
    warnings.push(
      'The file gives no distance between slices, so the width of a pixel is assumed. It may look stretched.',
    );
  }
  if ((tags.orientation?.[0] ?? 1) !== 1)
    warnings.push('The Orientation tag was ignored: rows and columns are as stored.');
  const photometric = tags.photometric?.[0];
  const isColour = photometric === PHOTOMETRIC.rgb || photometric === PHOTOMETRIC.yCbCr;
  const details = {
    ...scaling,
    ...(isColour && samples > 2 && layout.components === samples && { rgb: true }),
    ...(photometric === PHOTOMETRIC.whiteIsZero && { inverted: true }),
    warnings,
  };

  return {
    ...layout,
    read: (options) =>
      readVoxels(layout, unoriented([x, y, z || x], layout.dimensions), details, options, (sink) =>
        feedPages(sink, layout, pages, options),
      ),
  };
}
