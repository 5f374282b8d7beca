import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin, Rolldown } from 'vite';
import { SUPPLIED_LICENCES } from './supplied-licences.ts';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly repository?: string | { readonly url: string };
}

const PACKAGE_FOLDER = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/;
const NOTICE_FILE = /^(licen[cs]e|copying|notice)/i;
const RULE = `\n\n${'='.repeat(80)}\n\n`;

/**
 * Writes licences.txt, with the notice of every package in the build. Workers are built apart and before the
 * rest, so each of their builds needs `inWorker`.
 */
export function licences(): { main: Plugin; inWorker: Plugin } {
  /** For each package's folder, whether what is bundled of it runs WASM. */
  const bundled = new Map<string, boolean>();
  function collect(bundle: Rolldown.OutputBundle): void {
    const modules = Object.values(bundle).flatMap((file) =>
      file.type === 'chunk' ? Object.entries(file.modules) : [],
    );
    for (const [id, { code }] of modules) {
      const folder = PACKAGE_FOLDER.exec(id.replaceAll('\\', '/'))?.[0];
      if (!folder || folder.startsWith('\0')) continue;
      bundled.set(folder, bundled.get(folder) === true || code?.includes('WebAssembly.') === true);
    }
  }
  return {
    inWorker: { name: 'licences-in-worker', generateBundle: (_, bundle) => collect(bundle) },
    main: {
      name: 'licences',
      generateBundle(_, bundle) {
        collect(bundle);
        this.emitFile({ type: 'asset', fileName: 'licences.txt', source: licenceText(bundled) });
      },
    },
  };
}

/** The packages' own notices, and then once each the texts that are supplied for them. */
export function licenceText(bundled: ReadonlyMap<string, boolean>): string {
  const notices = [join(import.meta.dirname, '..'), ...[...bundled.keys()].sort()].map((folder) =>
    noticeOf(folder, bundled.get(folder) === true),
  );
  const supplied = [...new Set(notices.flatMap((notice) => notice.supplied))].sort();
  const suppliedTexts = supplied.map(
    (name) => `[${name}]\n\n${read(import.meta.dirname, `licences/${name}.txt`)}`,
  );
  return `${[...notices.map(({ text }) => text), ...suppliedTexts].join(RULE)}\n`;
}

function noticeOf(folder: string, hasWasm: boolean): { text: string; supplied: readonly string[] } {
  const {
    name,
    version,
    license = 'see below',
    repository,
  } = JSON.parse(read(folder, 'package.json')) as Manifest;
  const texts = readdirSync(folder)
    .filter((file) => NOTICE_FILE.test(file))
    .map((file) => read(folder, file));
  const supplied = SUPPLIED_LICENCES[name];
  if (!supplied && (hasWasm || texts.length === 0)) {
    const lack = hasWasm ? 'holds WASM, which may be built from other libraries' : 'ships no licence text';
    throw new Error(`${name} ${lack}. List what it needs in tooling/supplied-licences.ts.`);
  }
  const source = repository && `Source: ${typeof repository === 'string' ? repository : repository.url}`;
  const pointer =
    supplied?.length && `These texts below apply to it, or to code within it: [${supplied.join('], [')}]`;
  const text = [`${name} ${version} (${license})`, source, ...texts, pointer].filter(Boolean).join('\n\n');
  return { text, supplied: supplied ?? [] };
}

function read(folder: string, file: string): string {
  return readFileSync(join(folder, file), 'utf8').trim();
}
