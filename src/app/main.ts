import { requestGpu } from '../gpu/device.ts';
import { attachGestures } from '../viewer/gestures.ts';
import { Viewer } from '../viewer/viewer.ts';

const viewer = new Viewer(document.getElementsByTagName('canvas')[0], await requestGpu(navigator.gpu));
attachGestures(viewer, new AbortController().signal);
await viewer.open({
  layers: [{ source: new URLSearchParams(location.search).get('url') ?? 'sample:head-ct' }],
});
