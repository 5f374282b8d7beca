import type { Look } from './look.ts';
import type { TransferFunction } from './transfer-function.ts';

/** A look as a file or the browser's storage holds it. What it leaves out stays as it is in the scene. */
export interface StoredLook extends Omit<Look, 'transferFunction' | 'mode'> {
  readonly name: string;
  readonly transferFunction: Partial<TransferFunction>;
  /** Checked where the look meets a scene. */
  readonly mode?: string;
  readonly gamma?: number;
  readonly power?: number;
  readonly gradientRange?: Look['averageRange'];
  /** Its values run from 0 to 1 and have no unit, so it must be fitted to a scan. */
  readonly isNormalised?: boolean;
  /** What the file asks for and does not get, as sentences for the user. */
  readonly losses?: readonly string[];
}
