import { findSample } from '../../../datasets/catalogue.ts';
import { isNeutralName } from '../../scene/anonymous.ts';
import { parseSceneText } from '../../scene/parse.ts';
import type { Scene } from '../../scene/schema.ts';
import { mapSources, sampleIdOf, sourceKey, sourcesOf } from '../../scene/sources.ts';
import { sceneOfLink } from '../keeping/link.ts';
import { type StoredScene, loadScene } from '../keeping/storage.ts';
import type { OpenCommands } from './commands.ts';
import { needsNoAsking } from './sample-sources.ts';

export const FIRST_SCENE: Scene = {
  layers: [{ source: 'sample:head-ct', labels: { source: 'sample:head-ct-labels' } }],
  views: [{ mode: 'composite' }],
};

/** Opens what the page's address names, else the scene of the last visit, else the phantom. */
export async function start(commands: OpenCommands): Promise<void> {
  addEventListener('hashchange', () => void openLink(commands));
  const query = new URLSearchParams(location.search);
  const urls = query.getAll('url');
  const sceneUrl = query.get('scene');
  if (hasLink()) return openLink(commands);
  if (sceneUrl === null && urls.length === 0) return resume(commands);

  const samples = urls.filter((source) => findSample(sampleIdOf({ source }) ?? ''));
  if (sceneUrl !== null) await commands.scene(({ signal }) => fetchScene(sceneUrl, signal));
  else if (samples.length > 0) await commands.scene(() => ({ layers: samples.map(layerOfSample) }));
  else return openUrls(commands, urls);
  if (commands.opener.workbench.viewer.scene) forgetAddress();
}

function layerOfSample(source: string): Scene['layers'][number] {
  const labels = findSample(sampleIdOf({ source }) ?? '')?.labels;
  return { source, labels: labels ? { source: `sample:${labels}` } : undefined };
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
async function openUrls(commands: OpenCommands, urls: readonly string[]): Promise<void> {
  const { viewer } = commands.opener.workbench;
  let opened: string | undefined;
  const stop = viewer.on('change', ({ layers: [first] }) => {
    opened ??= sourceKey(first);
    if (sourceKey(first) === opened) return;
    forgetAddress();
    stop();
  });
  commands.earlier = storedScene().earlier;
  await commands.urls(urls);
  // Nothing came of the address, so the first scan to open is another.
  opened ??= '';
}

function storedScene(): { earlier?: StoredScene; fault?: unknown } {
  try {
    return { earlier: loadScene() };
  } catch (fault) {
    return { fault };
  }
}

function resume(commands: OpenCommands): Promise<void> {
  const { workbench } = commands.opener;
  const { earlier, fault } = storedScene();
  const restore = (scene: Scene): void => {
    commands.earlier = undefined;
    void commands.scene(() => scene);
  };
  return commands.opener.run(async (attempt) => {
    async function showPhantom(cause?: unknown): Promise<void> {
      await attempt.show(FIRST_SCENE);
      if (cause instanceof Error)
        workbench.notify({
          kind: 'warning',
          text: `Your last scene could not be restored. ${cause.message}`,
        });
    }
    if (!earlier) return showPhantom(fault);
    if (sourcesOf(earlier.scene).every(needsNoAsking)) return attempt.show(earlier.scene).catch(showPhantom);
    commands.earlier = earlier;
    await showPhantom();
    workbench.notify({
      kind: 'info',
      text: 'Your last scene is kept, but its scan has to be opened again.',
      action: { label: 'Restore…', run: () => restore(earlier.scene) },
    });
  });
}

async function fetchScene(url: string, signal: AbortSignal): Promise<Scene> {
  const { inputFromUrls } = await import('../../formats/url-input.ts');
  const [{ blob }] = (await inputFromUrls([url], { signal })).files;
  const base = new URL(url, location.href);
  return mapSources(parseSceneText(await blob.text()), ({ source }) =>
    isNeutralName(source) || !URL.canParse(source, base) ? source : new URL(source, base).href,
  );
}
