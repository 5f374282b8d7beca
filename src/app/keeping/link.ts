import { parseSceneText } from '../../scene/parse.ts';
import type { Scene } from '../../scene/schema.ts';
import { InputError } from '../../volume/input-error.ts';

const MOST_SCENE_BYTES = 16 << 20;

/** The scene goes in the fragment, which browsers never send to a server. */
export async function linkTo(page: string, scene: Scene): Promise<string> {
  const deflated = new Blob([JSON.stringify(scene)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const { origin, pathname } = new URL(page);
  return `${origin}${pathname}#scene=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

export async function sceneOfLink(link: string): Promise<Scene> {
  const encoded = new URL(link).hash.slice('#scene='.length);
  const text = await inflate(encoded).catch((error: unknown) => {
    throw error instanceof InputError
      ? error
      : new InputError('The link is damaged or cut short. Ask for the whole of it.');
  });
  return parseSceneText(text);
}

async function inflate(base64Url: string): Promise<string> {
  const bytes = Uint8Array.from(atob(base64Url.replaceAll('-', '+').replaceAll('_', '/')), (character) =>
    character.charCodeAt(0),
  );
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).getReader();
  const parts: BlobPart[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > MOST_SCENE_BYTES) throw new InputError('The link holds far more than a scene.');
    parts.push(next.value);
  }
  return new Blob(parts).text();
}
