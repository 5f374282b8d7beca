import type { Picture, PictureOptions } from '../../render/render-picture.ts';
import { type Size, layOut } from '../../scene/layout.ts';
import type { Scene } from '../../scene/schema.ts';
import type { Viewer } from '../../viewer/viewer.ts';
import { viewsOf } from '../edits.ts';
import { captionOf } from '../views/arrangements.ts';
import { drawCaptions } from './captions.ts';

/** What is exported: the scene as it was when asked for, with all its views or with one. */
export interface Subject {
  readonly scene: Scene;
  /** In the screen's own pixels. */
  readonly size: Size;
  readonly captions: readonly string[];
  /** Which of the viewer's views each of these is. */
  readonly views: readonly number[];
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
  { scene, size, captions }: Subject,
  options: PictureOptions,
): Promise<Picture> {
  const picture = await viewer.render(size, { ...options, scene });
  drawCaptions(picture, layOut(scene, viewsOf(scene).length, size), captions);
  return picture;
}
