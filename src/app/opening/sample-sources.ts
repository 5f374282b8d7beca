import { type Sample, findSample } from '../../../datasets/catalogue.ts';
import type { Source } from '../../scene/schema.ts';
import { isUrl, sampleIdOf } from '../../scene/sources.ts';

export function sampleOf(source: Source): Sample | undefined {
  return findSample(sampleIdOf(source) ?? '');
}

/** The sample, and then its label map if it has one. */
export function sourcesOfSample({ id, labels }: Sample): Source[] {
  return (labels ? [id, labels] : [id]).map((name) => ({ source: `sample:${name}` }));
}

/** Whether it can be opened without a click: not so for local files, or samples that must be downloaded. */
export function needsNoAsking(source: Source): boolean {
  const id = sampleIdOf(source);
  return id === undefined ? isUrl(source) : !findSample(id)?.downloadBytes;
}
