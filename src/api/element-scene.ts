import { parseScene } from '../scene/parse.ts';
import type { Scene } from '../scene/schema.ts';
import { fetchScene, isSceneFile } from '../viewer/scene-file.ts';
import { InputError } from '../volume/input-error.ts';

/** The attributes that say what is read, and those that say how it looks. */
export type SourceAttributes = Readonly<Record<'src' | 'series' | 'labels', string>>;
export type LookAttributes = Readonly<Record<'mode' | 'preset' | 'light', string>>;

/** The scene at `src`, or the plain scene of the volume there. */
export async function sceneAt(
  { src, series, labels }: SourceAttributes,
  signal: AbortSignal,
): Promise<Scene> {
  if (!URL.canParse(src, document.baseURI)) throw new InputError(`"${src}" is not a web address.`);
  const address = new URL(src, document.baseURI);
  const scene = isSceneFile(address.pathname)
    ? await fetchScene(address, signal)
    : { layers: [{ source: address.href }] };
  const first = {
    ...scene.layers[0],
    ...(series && { series }),
    ...(labels && { labels: { source: labels } }),
  };
  return { ...scene, layers: scene.layers.with(0, first) };
}

/** A preset replaces the transfer functions of the first layer and of the views. */
export function withLook(given: Scene, { mode, preset, light }: LookAttributes): Scene {
  const scene = light ? { ...given, light: { look: light } } : given;
  const views = mode ? mode.split(',').map((name) => ({ mode: name.trim() })) : scene.views;
  if (!preset) return parseScene({ ...scene, views });
  return parseScene({
    ...scene,
    layers: scene.layers.with(0, { ...scene.layers[0], transferFunction: preset }),
    views: views?.map((view) => ({ ...view, transferFunction: undefined })),
  });
}
