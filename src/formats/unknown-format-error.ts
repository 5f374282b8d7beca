import { InputError } from '../volume/input-error.ts';

/** A lone file that no reader knows. It may be raw voxels, which can be read given a `RawLayout`. */
export class UnknownFormatError extends InputError {
  readonly fileName: string;
  /** In bytes, after any gzip is undone. */
  readonly size: number;

  constructor(message: string, fileName: string, size: number) {
    super(message);
    this.fileName = fileName;
    this.size = size;
  }
}
