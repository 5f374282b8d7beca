import type { Plugin } from 'vite';
import { toJSONSchema } from 'zod/mini';
import { CONTENT_SECURITY_POLICY } from '../src/cli/content-security-policy.ts';
import { sceneSchema } from '../src/scene/schema.ts';

/** In the page itself, because many static hosts cannot send headers. Vite's dev server could not live with it. */
export function contentSecurityPolicy(): Plugin {
  const attrs = { 'http-equiv': 'Content-Security-Policy', content: CONTENT_SECURITY_POLICY };
  return {
    name: 'content-security-policy',
    apply: 'build',
    transformIndexHtml: () => [{ tag: 'meta', attrs, injectTo: 'head-prepend' }],
  };
}

/** Draft 7 is the one that editors know best. */
export function sceneJsonSchema(): Plugin {
  return {
    name: 'scene-json-schema',
    generateBundle() {
      const schema = {
        title: 'Voxlume scene',
        ...toJSONSchema(sceneSchema, { target: 'draft-7', io: 'input' }),
      };
      // A validator needs none of these: they only say that the scene's TypeScript type is read-only.
      const source = JSON.stringify(schema, (key, value: unknown) =>
        key === 'readOnly' ? undefined : value,
      );
      this.emitFile({ type: 'asset', fileName: 'scene.schema.json', source });
    },
  };
}
