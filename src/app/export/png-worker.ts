import type { Picture } from '../../render/render-picture.ts';
import { encodePng } from '../../scene/png.ts';
import type { Scene } from '../../scene/schema.ts';

self.onmessage = ({ data: [picture, scene] }: MessageEvent<[Picture, Scene]>) =>
  self.postMessage(new Blob([encodePng(picture, scene) as Uint8Array<ArrayBuffer>], { type: 'image/png' }));
