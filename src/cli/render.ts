import { spawnSync } from 'node:child_process';
import { basename, join, resolve } from 'node:path';
import { printable } from '../formats/bytes/text.ts';
import { requestGpu } from '../gpu/device.ts';
import { renderPicture } from '../render/render-picture.ts';
import { Renderer } from '../render/renderer.ts';
import { anonymous } from '../scene/anonymous.ts';
import { type Camera, turn } from '../scene/camera.ts';
import { type Size, layOut } from '../scene/layout.ts';
import { encodePng } from '../scene/png.ts';
import { type ResolvedView, cameraOf, resolveViews } from '../scene/resolve.ts';
import type { Scene } from '../scene/schema.ts';
import { InputError } from '../volume/input-error.ts';
import { adapterEnvironment, loadDawn } from './dawn.ts';
import { readScans, readScene } from './open-scene.ts';
import { withPreset } from './preset-option.ts';
import { type RenderOptions, parseRenderOptions } from './render-options.ts';
import { writeWhole } from './write-whole.ts';

export { RENDER_HELP } from './render-options.ts';

interface Frame {
  readonly file: string;
  readonly milliseconds: number;
}

export async function render(args: string[]): Promise<void> {
  const options = parseRenderOptions(args);
  const variables = await adapterEnvironment();
  if (Object.keys(variables).length > 0) {
    const again = spawnSync(process.execPath, process.argv.slice(1), {
      stdio: 'inherit',
      env: { ...process.env, ...variables },
    });
    process.exitCode = again.status ?? 1;
    return;
  }

  const { device, adapter } = await requestGpu(await loadDawn());
  const renderer = new Renderer(device);
  const frames: Frame[] = [];
  for (const [input, output] of outputsOf(options)) {
    try {
      for await (const frame of renderInput(renderer, input, output, options)) {
        frames.push(frame);
        if (!options.json) console.log(frame.file);
      }
    } catch (error) {
      if (options.inputs.length === 1 || !(error instanceof InputError)) throw error;
      console.error(`voxlume: ${printable(`${input} was left out. ${error.message}`)}`);
      process.exitCode = 1;
    }
  }
  device.destroy();
  if (options.json) console.log(JSON.stringify({ adapter, frames }));
}

/** Several inputs are named after their files, and numbered where that would give one name twice. */
function outputsOf({ inputs, output }: RenderOptions): [string, string][] {
  if (inputs.length === 1) return [[inputs[0], output]];
  const taken = new Set<string>();
  return inputs.map((input) => {
    const stem = basename(resolve(input)).replace(/(\.[a-z]\w*)+$/i, '');
    let name = stem;
    for (let copy = 2; taken.has(name); copy++) name = `${stem}.${copy}`;
    taken.add(name);
    return [input, join(output, `${name}.png`)];
  });
}

async function* renderInput(
  renderer: Renderer,
  input: string,
  output: string,
  options: RenderOptions,
): AsyncGenerator<Frame> {
  const { size, turntable } = options;
  const given = withOptions(await readScene(input, options.inputFlags), options);
  const scanOf = await readScans(given);
  const scene = options.preset ? await withPreset(given, scanOf, options.preset) : given;
  const views = resolveViews(scene, scanOf);
  const layout = layOut({ layout: 'row' }, views.length, { ...size, width: size.width * views.length });
  // Held over all frames, so that none pays for uploading or compiling.
  const prepared = await renderer.prepare(views);
  try {
    for (let index = 0; index < (turntable ?? 1); index++) {
      const turned = turntable ? turnedScene(scene, views, size, index / turntable) : scene;
      const file = turntable ? output.replace(/\.png$/i, `-${String(index).padStart(3, '0')}$&`) : output;
      const start = performance.now();
      const picture = await renderPicture(renderer, resolveViews(turned, scanOf), layout, {
        onProgress: (share) => showProgress(file, share),
      });
      const milliseconds = Math.round(10 * (performance.now() - start)) / 10;
      await writeWhole(file, encodePng(picture, anonymous(turned, scanOf)));
      yield { file, milliseconds };
    }
  } finally {
    prepared.dispose();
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

function withOptions(scene: Scene, { modes, labels }: RenderOptions): Scene {
  const [first, ...others] = scene.layers;
  return {
    ...scene,
    layers: [labels ? { ...first, labels: { source: labels } } : first, ...others],
    views:
      modes?.map((mode) => ({ ...scene.views?.find((view) => view.mode === mode), mode })) ?? scene.views,
  };
}

function showProgress(file: string, share: number): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(`\r\x1b[K${share < 1 ? `${printable(file)} ${Math.floor(100 * share)}%` : ''}`);
}
