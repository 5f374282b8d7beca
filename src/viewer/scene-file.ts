import { isNeutralName } from '../scene/anonymous.ts';
import { parseSceneText } from '../scene/parse.ts';
import type { Scene } from '../scene/schema.ts';
import { replaceSources } from '../scene/sources.ts';

export function isSceneFile(path: string): boolean {
  return /\.json$/i.test(path) && !/(^|[/\\])zarr\.json$/.test(path);
}

/** The scene at a web address, with its sources made absolute. A neutral name is no address, and stays. */
export async function fetchScene(address: URL, signal?: AbortSignal): Promise<Scene> {
  const { inputFromUrls } = await import('../formats/url-input.ts');
  const [{ blob }] = (await inputFromUrls([address.href], { signal })).files;
  return replaceSources(parseSceneText(new TextDecoder().decode(await blob.arrayBuffer())), (given) =>
    isNeutralName(given.source) || !URL.canParse(given.source, address)
      ? given
      : { ...given, source: new URL(given.source, address).href },
  );
}
