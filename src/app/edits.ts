import type { Layer, Scene, View } from '../scene/schema.ts';

export function viewsOf(scene: Scene): readonly View[] {
  return scene.views ?? [{}];
}

export function withView(scene: Scene, index: number, change: View): Scene {
  const views = viewsOf(scene);
  return { ...scene, views: views.with(index, { ...views[index], ...change }) };
}

export function withLayer(scene: Scene, index: number, change: Partial<Layer>): Scene {
  return { ...scene, layers: scene.layers.with(index, { ...scene.layers[index], ...change }) };
}

export function withChannel(
  scene: Scene,
  layer: number,
  index: number,
  change: NonNullable<Layer['channels']>[number],
): Scene {
  const own = scene.layers[layer].channels ?? [];
  const channels = Array.from({ length: Math.max(own.length, index + 1) }, (_, place) => ({
    ...own[place],
    ...(place === index && change),
  }));
  return withLayer(scene, layer, { channels });
}
