import { resolveMeshes } from '../scene/meshes.ts';
import type { Scene, Source } from '../scene/schema.ts';
import { lookUpIn, sampleIdOf, sourcesOf } from '../scene/sources.ts';
import { type Origin, originOf, sampleOrigin } from '../viewer/origin.ts';
import type { Resolution } from '../viewer/resolution.ts';
import { EMPTY_STOCK, type Stock, fit, gather, scansIn } from '../viewer/stock.ts';
import { describeStrays, liesOutside } from '../viewer/stray-meshes.ts';
import type { Studio } from '../viewer/studio.ts';
import { describeResolution, detailWarningsOf } from '../viewer/wording.ts';
import { chooseVolume } from './input-options.ts';
import { printWarnings, readMeshes } from './open-scene.ts';
import { showProgress } from './progress.ts';

/** Reads a scene's paths and addresses within the studio's budget. Warnings go to standard error. */
export async function readStock(scene: Scene, studio: Studio): Promise<Stock> {
  const meshOf = await readMeshes(scene);
  const supplier = { originOf: originAt, meshOf: (source: Source) => Promise.resolve(meshOf(source)) };
  const watching = { onProgress: showProgress };
  const gathered = await gather(scene, EMPTY_STOCK, supplier, studio.allowanceFor(), watching);
  const stock = await fit(scene, gathered, studio.allowanceFor(gathered), watching);
  for (const source of sourcesOf(scene)) printWarnings(source, scansIn(stock)(source).volume.warnings);
  warnOfStrayMeshes(scene, stock);
  return stock;
}

function warnOfStrayMeshes({ layers, meshes = [] }: Scene, stock: Stock): void {
  const scans = layers.map(scansIn(stock));
  resolveMeshes(meshes, lookUpIn(stock.meshes)).forEach((drawn, place) => {
    if (drawn.opacity > 0 && liesOutside(drawn, scans))
      printWarnings(meshes[place], [describeStrays([drawn], scans).warning]);
  });
}

/** Gives the function that says how finely a picture shows its reduced scans. It does not repeat itself. */
export function resolutionReporter(): (resolutions: readonly Resolution[]) => void {
  const said = new Set<string>();
  return (resolutions) => {
    for (const resolution of resolutions) {
      const texts = [...detailWarningsOf([resolution]), `${describeResolution(resolution)}.`];
      const news = texts.filter((text) => !said.has(resolution.source + text));
      for (const text of news) said.add(resolution.source + text);
      printWarnings(resolution, news);
    }
  };
}

async function originAt(source: Source): Promise<Origin> {
  const sample = sampleIdOf(source);
  return sample === undefined ? originOf((await chooseVolume(source)).chosen) : sampleOrigin(sample);
}
