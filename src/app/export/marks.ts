import type { Picture } from '../../render/render-picture.ts';
import { type Rectangle, layOut } from '../../scene/layout.ts';
import { resolveViews } from '../../scene/resolve.ts';
import type { Scene } from '../../scene/schema.ts';
import type { Viewer } from '../../viewer/viewer.ts';
import type { Vec3 } from '../../volume/geometry.ts';
import { viewsOf } from '../edits.ts';
import { type Pane, panesOf } from '../tools/geometry/pane.ts';
import { findHidden } from '../tools/overlay/occlusion.ts';
import { withPainter } from '../tools/overlay/paint.ts';
import { type Mark, drawStill } from '../tools/overlay/still.ts';
import { fontSizeFor } from './captions.ts';
import { contextOf, layOver } from './lay-over.ts';
import type { Subject } from './subject.ts';

/** Of the overlay's usual text, in rem. It comes out as large as the captions'. */
const FONT_SIZE = 0.75;
/** A canvas as large as the largest picture would double its memory. */
const ROWS_AT_ONCE = 1024;

/** The marks that would show in this scene, each with its name. */
export function marksOffered(scene: Scene): (readonly [Mark, string])[] {
  const views = viewsOf(scene);
  const slices = views.filter(({ mode }) => mode === 'slice').length;
  const offers = [
    slices > 0 && (['letters', 'Orientation letters'] as const),
    slices > 0 && (['position', 'Slice positions'] as const),
    slices > 1 && (['crosshair', 'Crosshair'] as const),
    slices < views.length && (['marker', 'Orientation marker'] as const),
    ['scale', 'Scale bar'] as const,
    (scene.measurements?.length ?? 0) > 0 && (['measurements', 'Measurements'] as const),
  ];
  return offers.filter((offer) => offer !== false);
}

/** Draws the page's overlay on the picture, as on a screen that the picture fills. */
export async function drawMarks(picture: Picture, viewer: Viewer, subject: Subject): Promise<void> {
  const { scene } = subject;
  const marks = marksOffered(scene)
    .map(([mark]) => mark)
    .filter((mark) => subject.marks.includes(mark));
  if (marks.length === 0) return;
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const zoom = fontSizeFor(picture) / (FONT_SIZE * rem);
  const views = resolveViews(scene, viewer.library.scanOf, viewer.library.meshOf);
  const panes = panesOf({ views, layout: layOut(scene, views.length, picture) }).map((pane) => ({
    ...pane,
    frame: shrunk(pane.frame, zoom),
    area: shrunk(pane.area, zoom),
  }));

  /** Only the screen can be asked what it shows. It looks the same way, whatever its shape. */
  async function hiddenOnScreen({ index }: Pane, positions: readonly Vec3[]): Promise<boolean[]> {
    const shown = panesOf(viewer).find((pane) => pane.index === subject.views[index]);
    return shown ? findHidden(shown, positions, (points) => viewer.pick(shown.index, points)) : [];
  }
  const shapes = await drawStill({
    scene,
    panes,
    rem,
    marks,
    findHidden: subject.isTurned ? undefined : hiddenOnScreen,
  });
  withPainter(shapes, (paint) => {
    for (let y = 0; y < picture.height; y += ROWS_AT_ONCE) {
      const rows = Math.min(ROWS_AT_ONCE, picture.height - y);
      const context = contextOf(picture.width, rows);
      context.setTransform(zoom, 0, 0, zoom, 0, -y);
      paint(context);
      layOver(picture, context.getImageData(0, 0, picture.width, rows), { x: 0, y });
    }
  });
}

function shrunk({ x, y, width, height }: Rectangle, zoom: number): Rectangle {
  return { x: x / zoom, y: y / zoom, width: width / zoom, height: height / zoom };
}
