import { findSample } from '../../datasets/catalogue.ts';
import { findVolumes } from '../formats/find-volumes.ts';
import { inputFromFiles } from '../formats/input.ts';
import type { ReadOptions } from '../formats/reader.ts';
import { InputError } from '../volume/input-error.ts';
import { partOf } from '../volume/read-part.ts';
import type { Volume } from '../volume/volume.ts';

export async function openSample(id: string, options: ReadOptions): Promise<Volume> {
  const sample = findSample(id);
  if (!sample) throw new InputError(`There is no sample "${id}".`);
  const opened = await sample.open(options);
  if (!Array.isArray(opened)) return partOf(opened, options);
  const [largest] = await findVolumes(inputFromFiles(opened), options);
  return largest.read(options);
}
