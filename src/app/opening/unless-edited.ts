import type { Scene } from '../../scene/schema.ts';
import type { Viewer } from '../../viewer/viewer.ts';
import type { Attempt } from './opener.ts';

/** Lets `task` show a scene in place of `shown`. False if the user changes that one first, whose work then stays. */
export async function unlessEdited(
  viewer: Viewer,
  shown: Scene,
  attempt: Attempt,
  task: (attempt: Attempt) => Promise<void>,
): Promise<boolean> {
  if (viewer.scene !== shown) return false;
  const edited = new AbortController();
  let own: unknown;
  const stop = viewer.on('change', (scene) => {
    stop();
    if (scene !== own) edited.abort();
  });
  try {
    await task({ ...attempt, show: (scene) => attempt.show((own = scene), edited.signal) });
    return true;
  } catch (error) {
    if (attempt.signal.aborted || !edited.signal.aborted) throw error;
    return false;
  } finally {
    stop();
  }
}
