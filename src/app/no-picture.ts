import { closeDialogs } from './dialog.ts';
import { type Child, button, element } from './dom.ts';

/** Replaces the page's controls, which are of no use without a device. */
function showInstead(title: string, ...content: Child[]): void {
  closeDialogs();
  document.body.dataset.state = 'failed';
  document
    .querySelector('main')
    ?.replaceChildren(
      element('div', { className: 'message', role: 'alert' }, element('h2', {}, title), ...content),
    );
}

const paragraph = (text: string): HTMLElement => element('p', {}, text);
const list = (...items: string[]): HTMLElement =>
  element('ul', {}, ...items.map((item) => element('li', {}, item)));
const reload = (label: string): HTMLElement =>
  button(label, () => location.reload(), { className: 'primary' });

export function showNoWebGpu(cause: string): void {
  if (!isSecureContext) {
    return showInstead(
      'Voxlume needs a secure address',
      paragraph('Browsers offer WebGPU only to pages that come over HTTPS or from your own machine.'),
      list(
        'Open this page with https:// in its address.',
        'If you run the server yourself, open it as localhost, through an SSH tunnel if need be.',
      ),
    );
  }
  showInstead(
    'Voxlume needs WebGPU',
    paragraph(cause),
    list(
      'Use a current Chrome or Edge, Safari 26 or later, or Firefox 141 or later on Windows.',
      'Turn on graphics acceleration in the browser’s settings, and update the graphics driver.',
      'In Chrome on Linux, enable chrome://flags/#enable-unsafe-webgpu and chrome://flags/#enable-vulkan.',
      'Without a browser, “voxlume render” draws pictures from the command line.',
    ),
    reload('Try again'),
  );
}

export function showDeviceLost(cause: string): void {
  showInstead(
    'The graphics device was lost',
    paragraph(cause),
    list(
      'Close other programs and tabs that use the graphics card, and update its driver.',
      'Reload. Your settings come back. If the browser now refuses WebGPU, restart it.',
    ),
    reload('Reload'),
  );
}
