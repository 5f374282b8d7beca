import { launchChromium } from '../../tooling/browser.ts';

const FLAGS = [
  // Painting the page's text and boxes through a software adapter costs far more than painting them directly.
  '--disable-gpu-rasterization',
  // On a busy machine, a long compile must not count as a hang.
  '--disable-gpu-watchdog',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export const launchForTests = () => launchChromium('software', FLAGS);
