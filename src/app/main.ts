import { type Gpu, requestGpu } from '../gpu/device.ts';
import { attachGestures } from '../viewer/gestures.ts';
import { Viewer } from '../viewer/viewer.ts';
import { mountBar } from './bar.ts';
import { keepStored } from './keeping/autosave.ts';
import { loadLimits } from './keeping/storage.ts';
import { showDeviceLost, showNoWebGpu } from './no-picture.ts';
import { OpenCommands } from './opening/commands.ts';
import { Opener } from './opening/opener.ts';
import { FIRST_SCENE, start } from './opening/start.ts';
import { mountPanel } from './panel/panel.ts';
import { mountStatus } from './stage.ts';
import { mountViewTools } from './tools/index.ts';
import { mountCaptions } from './views/captions.ts';
import { Workbench } from './workbench.ts';

const part = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

function run(gpu: Gpu): void {
  void gpu.device.lost.then(showDeviceLost);
  const viewer = new Viewer(part('picture') as HTMLCanvasElement, gpu);
  viewer.limits = loadLimits() ?? viewer.limits;
  const workbench = new Workbench(viewer);
  const commands = new OpenCommands(new Opener(workbench));
  // For scripts and the browser's console.
  Object.assign(window, { voxlume: workbench });

  mountBar(commands, part('bar'), part('panel'));
  mountPanel(commands, part('panel'));
  mountCaptions(workbench, part('stage'));
  mountViewTools(workbench, part('stage'), part('toolbar'));
  mountStatus(commands, part('stage'));
  attachGestures(viewer, new AbortController().signal, () => workbench.selection.view);
  keepStored(viewer, FIRST_SCENE);
  void start(commands);
}

requestGpu(navigator.gpu).then(run, (error: unknown) => showNoWebGpu((error as Error).message));
