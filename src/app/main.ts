import { requestGpu } from '../gpu/device.ts';
import { attachGestures } from '../viewer/gestures.ts';
import { Viewer } from '../viewer/viewer.ts';
import { element } from './dom.ts';
import { Workbench } from './workbench.ts';

const part = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;
const viewer = new Viewer(part('picture') as HTMLCanvasElement, await requestGpu(navigator.gpu));
const workbench = new Workbench(viewer);
Object.assign(window, { voxlume: workbench });
attachGestures(viewer, new AbortController().signal);

type Mount = (workbench: Workbench, ...places: HTMLElement[]) => void;
const section = (): HTMLElement => part('panel').appendChild(element('div', { className: 'section-body' }));
for (const load of Object.values(
  import.meta.glob<Partial<Record<string, Mount>>>('./{transfer,tools}/index.ts'),
)) {
  const { mountPresets, mountTransferEditor, mountViewTools } = await load();
  mountPresets?.(workbench, section());
  mountTransferEditor?.(workbench, section());
  mountViewTools?.(workbench, part('stage'), part('toolbar'));
}
await viewer.open({
  layers: [{ source: new URLSearchParams(location.search).get('url') ?? 'sample:head-ct' }],
});
document.body.dataset.state = 'ready';
