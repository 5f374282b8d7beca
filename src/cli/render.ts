import { basename, join, resolve } from 'node:path';
import { printable } from '../formats/bytes/text.ts';
import { NoDeviceError } from '../gpu/device.ts';
import { anonymous } from '../scene/anonymous.ts';
import { type Camera, turn } from '../scene/camera.ts';
import { type Size, layOut } from '../scene/layout.ts';
import { encodePng } from '../scene/png.ts';
import { type ResolvedView, cameraOf } from '../scene/resolve.ts';
import type { Scene } from '../scene/schema.ts';
import { isUrl, lookUpIn } from '../scene/sources.ts';
import { DRAWING, Photographer } from '../viewer/photographer.ts';
import { scansIn, viewsIn } from '../viewer/stock.ts';
import { Studio } from '../viewer/studio.ts';
import { withGraphics } from './drawing-device.ts';
import { readScene } from './open-scene.ts';
import { withPreset } from './preset-option.ts';
import { clearProgress, showProgress } from './progress.ts';
import { type RenderOptions, parseRenderOptions } from './render-options.ts';
import { readStock, resolutionReporter } from './scene-stock.ts';
import { writeWhole } from './write-whole.ts';

export { RENDER_HELP } from './render-options.ts';

interface Frame {
  readonly file: string;
  readonly milliseconds: number;
}

export async function render(args: string[]): Promise<void> {
  const options = parseRenderOptions(args);
  await withGraphics((graphics) =>
    renderAll(new Studio(graphics, options.memory), options).finally(clearProgress),
  );
}

async function renderAll(studio: Studio, options: RenderOptions): Promise<void> {
  const frames: Frame[] = [];
  for (const [input, output] of outputsOf(options)) {
    try {
      for await (const { png, ...frame } of renderInput(studio, input, output, options)) {
        await writeWhole(frame.file, png);
        frames.push(frame);
        if (!options.json) console.log(frame.file);
      }
    } catch (error) {
      if (options.inputs.length === 1 || error instanceof NoDeviceError) throw error;
      clearProgress();
      console.error(`voxlume: ${printable(`${input} was left out. ${(error as Error).message}`)}`);
      process.exitCode = 1;
    }
  }
  if (options.json) console.log(JSON.stringify({ adapter: studio.graphics.adapter, frames }));
}

/** Several inputs are named after their files, and numbered where that would give one name twice. */
function outputsOf({ inputs, output }: RenderOptions): [string, string][] {
  if (inputs.length === 1) return [[inputs[0], output]];
  const taken = new Set<string>();
  return inputs.map((input) => {
    // An address's query may hold a token.
    const path = isUrl({ source: input }) ? input.replace(/[?#].*/, '') : resolve(input);
    const stem = basename(path).replace(/(?<=.)(\.[a-z]\w*)+$|^sample:/gi, '');
    let name = stem;
    // Some file systems do not tell capitals from small letters.
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}.${copy}`;
    taken.add(name.toLowerCase());
    return [input, join(output, `${name}.png`)];
  });
}

async function* renderInput(
  studio: Studio,
  input: string,
  output: string,
  options: RenderOptions,
): AsyncGenerator<Frame & { png: Uint8Array }> {
  const { size, turntable } = options;
  const given = withOptions(await readScene(input, options.inputFlags), options);
  let stock = await readStock(given, studio);
  const scene = options.preset ? await withPreset(given, scansIn(stock), options.preset) : given;
  const count = scene.views?.length ?? 1;
  const layout = layOut({ layout: 'row' }, count, { ...size, width: size.width * count });
  const photographer = new Photographer(studio);
  const report = resolutionReporter();
  try {
    // So that no frame pays for uploading or compiling.
    ({ stock } = await photographer.prepare(scene, stock, layout, { onProgress: showProgress }));
    const views = viewsIn(scene, stock);
    for (let index = 0; index < (turntable ?? 1); index++) {
      const turned = turntable ? turnedScene(scene, views, size, index / turntable) : scene;
      const file = turntable ? output.replace(/\.png$/i, `-${String(index).padStart(3, '0')}$&`) : output;
      const start = performance.now();
      const { picture, ...setting } = await photographer.take(turned, stock, layout, {
        onProgress: (stage, share) => showProgress(stage === DRAWING ? file : stage, share),
      });
      const milliseconds = Math.round(10 * (performance.now() - start)) / 10;
      clearProgress();
      report(setting.resolutions);
      ({ stock } = setting);
      const stored = anonymous(turned, scansIn(stock), { meshOf: lookUpIn(stock.meshes) });
      yield { file, milliseconds, png: encodePng(picture, stored) };
    }
  } finally {
    photographer.release();
  }
}

/** Each camera is turned by this share of a circle. */
function turnedScene(
  scene: Scene,
  views: readonly ResolvedView[],
  { width, height }: Size,
  share: number,
): Scene {
  const turned = (index: number): Camera => turn(cameraOf(views[index], width / height), 2 * Math.PI * share);
  const shared = scene.views?.findIndex((view) => !view.camera) ?? 0;
  return {
    ...scene,
    camera: shared < 0 ? scene.camera : turned(shared),
    views: scene.views?.map((view, index) => (view.camera ? { ...view, camera: turned(index) } : view)),
  };
}

function withOptions(scene: Scene, { modes, labels, light }: RenderOptions): Scene {
  const [first, ...others] = scene.layers;
  const views =
    modes?.map((mode) => ({ ...scene.views?.find((view) => view.mode === mode), mode })) ?? scene.views;
  return {
    ...scene,
    ...(light && { light: { look: light } }),
    layers: [labels ? { ...first, labels: { source: labels } } : first, ...others],
    views: light ? views?.map((view) => ({ ...view, light: undefined })) : views,
  };
}
