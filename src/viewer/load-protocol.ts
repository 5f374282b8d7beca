import type { RawLayout } from '../formats/raw-layout.ts';
import type { Candidate, InputFile, Thumbnail } from '../formats/reader.ts';
import type { Part } from '../volume/reduction.ts';
import type { Scan } from '../volume/scan.ts';

export type CandidateSummary = Pick<Candidate, 'id' | 'description' | 'dimensions' | 'frames' | 'isStreamed'>;

/** What the loading worker can be asked. `thumbnail` and `read` name a candidate of the last `find`. */
export interface LoadService {
  find(origin: readonly InputFile[] | string, raw?: RawLayout): Promise<CandidateSummary[]>;
  thumbnail(id: string): Promise<Thumbnail | undefined>;
  /** May be asked again for other parts. */
  read(id: string, part?: Part): Promise<Scan>;
  sample(id: string, part?: Part): Promise<Scan>;
}

export interface LoadCall {
  readonly call: number;
  readonly method: keyof LoadService;
  readonly args: readonly unknown[];
}

export type LoadRequest = LoadCall | { readonly cancel: number };

/** Errors lose their class between threads. */
export interface Failure {
  readonly message: string;
  readonly isInputError: boolean;
  readonly unknownFile?: { readonly fileName: string; readonly size: number };
}

export type LoadReply =
  | { readonly call: number; readonly stage: string; readonly fraction: number }
  | { readonly call: number; readonly result: unknown }
  | { readonly call: number; readonly failure: Failure };
