import { parseScene } from '../../scene/parse.ts';
import type { Layer, Scene, Source } from '../../scene/schema.ts';
import { sampleIdOf, sourceKey, sourcesOf } from '../../scene/sources.ts';
import { fetchScene } from '../../viewer/scene-file.ts';
import type { Viewer } from '../../viewer/viewer.ts';
import { InputError } from '../../volume/input-error.ts';
import { sceneOfLink } from '../keeping/link.ts';
import { loadScenes } from '../keeping/storage.ts';
import type { Notice } from '../workbench.ts';
import type { OpenCommands } from './commands.ts';
import { takeMeshAddresses } from './mesh-addresses.ts';
import { needsNoAsking, sampleOf, sourcesOfSample } from './sample-sources.ts';

export const FIRST_SCENE: Scene = {
  layers: [{ source: 'sample:head-ct', labels: { source: 'sample:head-ct-labels' } }],
  views: [{ mode: 'composite', transferFunction: 'ct-angiography' }],
};

/** Opens what the page's address names, else the scene of the last visit, else the phantom. */
export async function start(commands: OpenCommands): Promise<void> {
  addEventListener('hashchange', () => void openLink(commands));
  const query = new URLSearchParams(location.search);
  const urls = query.getAll('url');
  const sceneUrl = query.get('scene');
  if (hasLink()) return openLink(commands);
  if (sceneUrl === null && urls.length === 0) return resume(commands);

  const hasSample = urls.some((source) => sampleIdOf({ source }) !== undefined);
  await keepingAddress(commands.opener.workbench.viewer, () => {
    if (sceneUrl !== null) return commands.scene(({ signal }) => fetchScene(addressOf(sceneUrl), signal));
    if (!hasSample) return commands.urls(urls);
    const { meshes, others } = takeMeshAddresses(urls);
    return commands.scene(() => ({ layers: others.map(layerAt), ...(meshes.length > 0 && { meshes }) }));
  });
  commands.offerEarlier();
}

function addressOf(text: string): URL {
  if (!URL.canParse(text, location.href)) throw new InputError(`"${text}" is not a web address.`);
  return new URL(text, location.href);
}

/** A sample brings its label map. */
function layerAt(source: string): Layer {
  const sample = sampleOf({ source });
  if (!sample) return { source: addressOf(source).href };
  const [scan, labels] = sourcesOfSample(sample) as [Source, Source?];
  return { ...scan, labels };
}

const hasLink = (): boolean => location.hash.startsWith('#scene=');

/** A reload must bring back the user's changes, not what the address first said. */
const forgetAddress = (): void => history.replaceState(null, '', location.pathname);

async function openLink(commands: OpenCommands): Promise<void> {
  if (!hasLink()) return;
  const { viewer } = commands.opener.workbench;
  const before = viewer.scene;
  await commands.scene(() => sceneOfLink(location.href));
  if (viewer.scene !== before) forgetAddress();
}

/** The address stays for as long as its scan does, because storage does not keep its tokens. */
async function keepingAddress(viewer: Viewer, open: () => Promise<void>): Promise<void> {
  let opened: string | undefined;
  const stop = viewer.on('change', ({ layers: [first] }) => {
    opened ??= sourceKey(first);
    if (sourceKey(first) === opened) return;
    forgetAddress();
    stop();
  });
  await open();
  // If nothing came of the address, the first scan to open is another.
  opened ??= '';
}

/** The last scene if it needs no click, else the phantom with an offer to restore it. */
function resume(commands: OpenCommands): Promise<void> {
  const { workbench } = commands.opener;
  const stored = loadScenes().at(0);
  return commands.opener.run(async (attempt) => {
    let notice: Notice | undefined;
    try {
      const last = stored && parseScene(stored.scene);
      if (last && sourcesOf(last).every(needsNoAsking)) {
        if (last.meshes) await (await import('./restore.ts')).resumeScene(commands.opener, attempt, last);
        else await attempt.show(last);
        return;
      }
      notice = last && {
        kind: 'info',
        text: 'Your last scene is kept, but its scan has to be opened again.',
        action: { label: 'Restore…', run: () => void commands.scene(() => last) },
      };
    } catch (error) {
      notice = {
        kind: 'warning',
        text: `Your last scene could not be restored. ${(error as Error).message}`,
      };
    }
    await attempt.show(FIRST_SCENE);
    if (notice) workbench.notify(notice);
  });
}
