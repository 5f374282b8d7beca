import type { InputFile, ReadOptions } from '../src/formats/reader.ts';
import type { Volume } from '../src/volume/volume.ts';

export interface Sample {
  /** Never changes: scenes name a sample as `sample:ID`. */
  readonly id: string;
  readonly title: string;
  readonly description: string;
  readonly role: 'scan' | 'labels';
  /** The id of this scan's label map. */
  readonly labels?: string;
  readonly credit?: string;
  readonly licence?: string;
  /** Present when opening the sample fetches it from another site. */
  readonly downloadBytes?: number;
  /** A phantom gives its volume; a real scan gives files for the readers. */
  open(options: ReadOptions): Promise<Volume | InputFile[]>;
}
