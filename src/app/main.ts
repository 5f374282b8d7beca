import { claimSharedDevice } from '../gpu/device-claim.ts';
import { attachGestures } from '../viewer/gestures.ts';
import { Graphics } from '../viewer/graphics.ts';
import { Viewer } from '../viewer/viewer.ts';
import { describeRecovery } from '../viewer/wording.ts';
import { mountBar } from './bar.ts';
import { keepStored } from './keeping/autosave.ts';
import { loadLimits } from './keeping/storage.ts';
import { storedMemory } from './memory.ts';
import { showDeviceLost, showNoWebGpu } from './no-picture.ts';
import { OpenCommands } from './opening/commands.ts';
import { Opener } from './opening/opener.ts';
import { FIRST_SCENE, start } from './opening/start.ts';
import { mountPanel } from './panel/panel.ts';
import { mountResolution } from './resolution.ts';
import { mountStatus } from './stage.ts';
import { mountViewTools } from './tools/index.ts';
import { mountCaptions } from './views/captions.ts';
import { Workbench } from './workbench.ts';

const part = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

function run(graphics: Graphics): void {
  const viewer = new Viewer(part('picture') as HTMLCanvasElement, graphics);
  viewer.limits = loadLimits() ?? viewer.limits;
  viewer.memory = storedMemory();
  const workbench = new Workbench(viewer);
  graphics.on('recovered', (recovery) =>
    workbench.notify({ kind: 'warning', text: describeRecovery(recovery) }),
  );
  graphics.on('gone', ({ message }) => showDeviceLost(message));
  const commands = new OpenCommands(new Opener(workbench));
  // For scripts and the browser's console.
  Object.assign(window, { voxlume: workbench });

  mountBar(commands, part('bar'), part('panel'));
  mountPanel(commands, part('panel'));
  mountCaptions(workbench, part('stage'));
  mountViewTools(workbench, part('stage'), part('toolbar'));
  mountResolution(commands.opener, part('stage'));
  mountStatus(commands, part('stage'));
  attachGestures(viewer, new AbortController().signal, () => workbench.selection.view);
  keepStored(viewer, FIRST_SCENE);
  void start(commands);
}

Graphics.open(() => claimSharedDevice(navigator.gpu)).then(run, (error: unknown) =>
  showNoWebGpu((error as Error).message),
);
