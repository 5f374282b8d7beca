import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin, Rolldown } from 'vite';

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly repository?: string | { readonly url: string };
}

const PACKAGE_FOLDER = /^.*\/node_modules\/(@[^/]+\/)?[^/]+/;
const NOTICE_FILE = /^(licen[cs]e|copying|notice)/i;

/** Libraries that these packages have compiled to WASM, without passing their notices on. */
const COMPILED_IN: Partial<Record<string, string>> = {
  '@cornerstonejs/codec-charls': 'Contains CharLS (BSD-3-Clause): https://github.com/team-charls/charls',
  '@cornerstonejs/codec-libjpeg-turbo-8bit':
    'Contains libjpeg-turbo (IJG, BSD-3-Clause and Zlib): https://github.com/libjpeg-turbo/libjpeg-turbo\n' +
    'This software is based in part on the work of the Independent JPEG Group.',
  '@cornerstonejs/codec-openjpeg': 'Contains OpenJPEG (BSD-2-Clause): https://github.com/uclouvain/openjpeg',
  '@cornerstonejs/codec-openjph': 'Contains OpenJPH (BSD-2-Clause): https://github.com/aous72/OpenJPH',
  numcodecs: [
    'Contains Blosc (BSD-3-Clause): https://github.com/Blosc/c-blosc',
    'Contains LZ4 (BSD-2-Clause): https://github.com/lz4/lz4',
    'Contains Zstandard (BSD-3-Clause): https://github.com/facebook/zstd',
  ].join('\n'),
};

/**
 * Writes licences.txt, with the notice of every package in the build. Workers are built apart and before the
 * rest, so each of their builds needs `inWorker`.
 */
export function licences(): { main: Plugin; inWorker: Plugin } {
  const folders = new Set<string>();
  function collect(bundle: Rolldown.OutputBundle): void {
    const ids = Object.values(bundle).flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
    for (const id of ids) {
      const folder = PACKAGE_FOLDER.exec(id.replaceAll('\\', '/'))?.[0];
      if (folder && !folder.startsWith('\0')) folders.add(folder);
    }
  }
  return {
    inWorker: { name: 'licences-in-worker', generateBundle: (_, bundle) => collect(bundle) },
    main: {
      name: 'licences',
      generateBundle(_, bundle) {
        collect(bundle);
        const notices = [join(import.meta.dirname, '..'), ...[...folders].sort()].map(noticeOf);
        const source = notices.join(`\n\n${'='.repeat(80)}\n\n`);
        this.emitFile({ type: 'asset', fileName: 'licences.txt', source });
      },
    },
  };
}

function noticeOf(folder: string): string {
  const read = (file: string): string => readFileSync(join(folder, file), 'utf8').trim();
  const { name, version, license = 'see below', repository } = JSON.parse(read('package.json')) as Manifest;
  const texts = readdirSync(folder)
    .filter((file) => NOTICE_FILE.test(file))
    .map(read);
  const source = repository && `Source: ${typeof repository === 'string' ? repository : repository.url}`;
  return [`${name} ${version} (${license})`, source, ...texts, COMPILED_IN[name]]
    .filter(Boolean)
    .join('\n\n');
}
