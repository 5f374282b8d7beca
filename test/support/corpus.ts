import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe } from 'vitest';

const folder = process.env.VOXLUME_CORPUS;

/** A suite that needs the public scans. It is reported as skipped when VOXLUME_CORPUS is not set. */
export const describeWithCorpus = describe.skipIf(!folder);

export const corpusPath = (path: string) => join(resolve(folder ?? '.'), path);

/** A JSON list in the corpus, or no entries when there is no corpus. */
export const corpusList = (path: string) =>
  folder ? JSON.parse(readFileSync(corpusPath(path), 'utf8')) : [];
