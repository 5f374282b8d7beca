import type { Scene } from '../../scene/schema.ts';
import type { Viewer } from '../../viewer/viewer.ts';
import { storeScene, storedFormOf } from './storage.ts';

const QUIET_MILLISECONDS = 500;

/** Stores the scene once it rests. Showing `placeholder` first is not the user's work, and replaces none. */
export function keepStored(viewer: Viewer, placeholder: Scene): void {
  let isUntouched = true;
  let timer: ReturnType<typeof setTimeout> | undefined;
  function flush(): void {
    if (timer === undefined || !viewer.scene) return;
    clearTimeout(timer);
    timer = undefined;
    storeScene(storedFormOf(viewer.scene, viewer.library.scanOf, viewer.library.meshOf));
  }
  viewer.on('change', (scene) => {
    isUntouched &&= scene === placeholder;
    clearTimeout(timer);
    if (!isUntouched) timer = setTimeout(flush, QUIET_MILLISECONDS);
  });
  addEventListener('pagehide', flush);
}
