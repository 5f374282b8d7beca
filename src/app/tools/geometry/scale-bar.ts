import { type Pane, middleOf, pixelSizeAt, pointOnPlane } from './pane.ts';
import { numberText, unitFor } from './wording.ts';

interface ScaleBar {
  readonly pixels: number;
  readonly text: string;
}

/** The longest round length that fits. In perspective it holds at one depth only, which its text names. */
export function scaleBarOf(pane: Pane, mostPixels: number): ScaleBar {
  const { camera, frame, plane } = pane;
  const onSlice = plane && pointOnPlane(pane, middleOf(frame), plane);
  const pixel = pixelSizeAt(pane, onSlice ?? camera.target);
  const most = mostPixels * pixel;
  const decade = 10 ** Math.floor(Math.log10(most));
  const millimetres = decade * ([5, 2].find((factor) => factor * decade <= most) ?? 1);
  const unit = unitFor(millimetres);
  const where = onSlice ? ' at the centre' : ' at the pivot';
  return {
    pixels: millimetres / pixel,
    text: `${numberText(millimetres / unit.millimetres)} ${unit.name}${camera.projection === 'perspective' ? where : ''}`,
  };
}
