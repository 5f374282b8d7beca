import { readFile } from 'node:fs/promises';
import type { Plugin } from 'vite';
import type * as Reflection from 'wgsl_reflect';
import type { TypeLayout } from '../src/gpu/type-layout.ts';

// The package's main entry throws in Node, and this one has no types of its own.
const REFLECTION_MODULE = 'wgsl_reflect/wgsl_reflect.module.js';

/**
 * `x.wgsl` imports a shader's text without its comments, and `x.wgsl?layouts` the memory layout of its
 * structs. Reflecting at build time keeps the WGSL parser out of the page.
 */
export function wgsl(): Plugin {
  return {
    name: 'wgsl',
    enforce: 'pre',
    async load(id) {
      const [path, query] = id.split('?');
      if (!path.endsWith('.wgsl')) return null;
      this.addWatchFile(path);
      const code = await readFile(path, 'utf8');
      const wantsLayouts = new URLSearchParams(query).has('layouts');
      return `export default ${JSON.stringify(wantsLayouts ? await layoutsOf(code) : withoutComments(code))};`;
    },
  };
}

function withoutComments(code: string): string {
  return code.replace(/\/\*[^]*?\*\/|\/\/.*/g, '').replace(/^\s+/gm, '');
}

async function layoutsOf(code: string): Promise<Record<string, TypeLayout>> {
  const { WgslReflect, StructInfo, ArrayInfo } = (await import(REFLECTION_MODULE)) as typeof Reflection;
  function layoutOf(type: Reflection.TypeInfo): TypeLayout {
    if (type instanceof StructInfo) {
      const members = type.members.map(
        ({ name, offset, type }) => [name, { offset, type: layoutOf(type) }] as const,
      );
      return { size: type.size, members: Object.fromEntries(members) };
    }
    if (type instanceof ArrayInfo) return { stride: type.stride, element: layoutOf(type.format) };
    return /^(u32|vec\du)$/.test(type.name) ? 'u32' : 'f32';
  }
  return Object.fromEntries(new WgslReflect(code).structs.map((struct) => [struct.name, layoutOf(struct)]));
}
