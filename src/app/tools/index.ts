import type { FrameReport } from '../../viewer/frame-loop.ts';
import type { Workbench } from '../workbench.ts';

export { sliceTitleOf, withSlices, withoutSlices } from './geometry/slices.ts';

/** `stage` is the positioned element that the canvas fills. The tools load once there is a picture to use them on. */
export function mountViewTools(workbench: Workbench, stage: HTMLElement, toolbar: HTMLElement): void {
  let lastFrame: FrameReport | undefined;
  const stopListening = workbench.viewer.on('frame', (report) => {
    if (!lastFrame) load().catch((error: unknown) => workbench.report(error));
    lastFrame = report;
  });
  async function load(): Promise<void> {
    const { mount } = await import('./mount.ts');
    stopListening();
    mount(workbench, stage, toolbar, lastFrame);
  }
}
