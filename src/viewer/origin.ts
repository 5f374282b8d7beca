import type { Candidate, ReadOptions } from '../formats/reader.ts';
import { type Scan, analyse } from '../volume/scan.ts';

/** Where a scan comes from. It can be read again: smaller, or a region of it finer. */
export interface Origin {
  /** Its coarse levels are cheap, and its fine ones cost their download. */
  readonly isStreamed?: boolean;
  /** The voxels are the host's, who pays for their memory. */
  readonly isInMemory?: boolean;
  read(options: ReadOptions): Promise<Scan>;
  /** Lets go of whatever only speeds up the next read. */
  rest?(): void;
}

/** The scan is the source itself: it must have no `whole`. */
export function originInMemory(scan: Scan): Origin {
  return {
    isInMemory: true,
    async read({ signal, budget, region, asLabels = scan.kind === 'labels' }) {
      const { partOf } = await import('../volume/read-part.ts');
      signal?.throwIfAborted();
      const volume = partOf(scan.volume, { budget, region, asLabels });
      return volume === scan.volume ? scan : analyse(volume);
    },
  };
}

/** Reads on the caller's thread. */
export function originOf(candidate: Pick<Candidate, 'read' | 'isStreamed'>): Origin {
  return {
    isStreamed: candidate.isStreamed,
    async read(options) {
      const volume = await candidate.read(options);
      options.signal?.throwIfAborted();
      return analyse(volume);
    },
  };
}

export function sampleOrigin(id: string): Origin {
  return originOf({ read: async (options) => (await import('./open-sample.ts')).openSample(id, options) });
}
