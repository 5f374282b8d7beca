import type { Picture, PictureOptions } from '../../render/render-picture.ts';
import { type Size, layOut } from '../../scene/layout.ts';
import type { Scene } from '../../scene/schema.ts';
import type { Viewer } from '../../viewer/viewer.ts';
import { viewsOf } from '../edits.ts';
import { captionOf } from '../views/arrangements.ts';
import type { Mark } from '../tools/overlay/still.ts';
import { drawCaptions } from './captions.ts';
import { drawMarks } from './marks.ts';

/** What is exported: the scene as it was when asked for, with all its views or with one. */
export interface Subject {
  readonly scene: Scene;
  /** In the screen's own pixels. */
  readonly size: Size;
  readonly captions: readonly string[];
  readonly marks: readonly Mark[];
  /** Which of the viewer's views each of these is. */
  readonly views: readonly number[];
  /** True if its cameras are not those on the screen. */
  readonly isTurned?: boolean;
}

export function subjectOf(viewer: Viewer, only?: number): Subject {
  const scene = viewer.scene as Scene;
  const all = viewsOf(scene);
  const views = only === undefined ? [...all.keys()] : [only];
  const whole = layOut(scene, all.length, viewer.canvas);
  const { width, height } = only === undefined ? whole : whole.placements[only].frame;
  return {
    scene: { ...scene, views: views.map((index) => all[index]) },
    size: { width, height },
    captions: views.map((index) => captionOf(all[index], viewer.views[index])),
    marks: [],
    views,
  };
}

/** With this alpha behind what is drawn. */
export function withBackgroundAlpha(scene: Scene, alpha: number): Scene {
  const [red, green, blue] = scene.background ?? [0, 0, 0];
  return { ...scene, background: [red, green, blue, alpha] };
}

export async function renderSubject(
  viewer: Viewer,
  subject: Subject,
  options: PictureOptions,
): Promise<Picture> {
  const { scene, size, captions } = subject;
  const picture = await viewer.render(size, { ...options, scene });
  drawCaptions(picture, layOut(scene, viewsOf(scene).length, size), captions);
  await drawMarks(picture, viewer, subject);
  return picture;
}
