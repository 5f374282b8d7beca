import { requestGpu } from '../../src/gpu/device.ts';
import { type Picture, renderPicture } from '../../src/render/render-picture.ts';
import { Renderer } from '../../src/render/renderer.ts';
import type { Camera } from '../../src/scene/camera.ts';
import { type Size, layOut } from '../../src/scene/layout.ts';
import { type ResolvedView, resolveViews } from '../../src/scene/resolve.ts';
import type { Scene } from '../../src/scene/schema.ts';
import { lookUpIn, sourceKey } from '../../src/scene/sources.ts';
import { ScanLibrary } from '../../src/viewer/scan-library.ts';
import { type Scan, analyse } from '../../src/volume/scan.ts';
import type { VoxlumePage } from '../protocol.ts';
import { fetchVoxels, timeParsing } from './files.ts';

const gpu = requestGpu(navigator.gpu);
const scans = new Map<string, Scan>();
let renderer: Renderer;
let scene: Scene;
let size: Size;
let picture: Picture;

const viewsFrom = (camera?: Camera): ResolvedView[] => resolveViews({ ...scene, camera }, lookUpIn(scans));

const bench: VoxlumePage = {
  adapter: async () => (await gpu).adapter,
  async open(setup) {
    for (const stored of setup.volumes) {
      const frames = [await fetchVoxels(stored)];
      const volume = { ...stored, frames, components: 1, oriented: true, warnings: [] };
      scans.set(sourceKey({ source: stored.path }), analyse(volume));
    }
    renderer = new Renderer((await gpu).device);
    scene = setup.scene;
    size = { width: setup.size, height: setup.size };
    // Never disposed: like an open viewer, this keeps the volume on the GPU between frames.
    await renderer.prepare(viewsFrom());
  },
  async draw(camera) {
    const start = performance.now();
    picture = await renderPicture(renderer, viewsFrom(camera), layOut(scene, 1, size));
    return performance.now() - start;
  },
  pixels: () => Promise.resolve(new Uint8Array(picture.data.buffer)),
  setStep(distance) {
    scene = { ...scene, sampling: { ...scene.sampling, distance } };
    return Promise.resolve();
  },
  async readsPerRay(camera) {
    const prepared = await renderer.prepare(viewsFrom(camera));
    return prepared.passes[0].countReads(size).finally(() => prepared.dispose());
  },
  parse(path) {
    // A new library has no worker yet, so starting one is part of the time.
    const library = new ScanLibrary();
    return timeParsing(path, (blob) =>
      library.load({ source: library.addFiles(blob.name, [{ path: blob.name, blob }]) }),
    ).finally(() => library.dispose());
  },
};

Object.assign(window, { bench });
