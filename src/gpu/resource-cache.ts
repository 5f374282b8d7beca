import { identityOf } from './identity.ts';

export interface Resource {
  destroy(): void;
}

/** A claim on the resources that one picture needs. */
export interface Lease {
  /** The resource with this key, made only if no other lease holds it. Objects in a key count by identity. */
  get<T extends Resource>(
    key: readonly (string | number | object | undefined)[],
    create: () => T | Promise<T>,
  ): Promise<T>;
  release(): void;
}

interface Entry {
  readonly resource: Promise<Resource>;
  holders: number;
}

/**
 * Shares GPU resources by what they were made from, and destroys each with its last lease. Leasing for
 * a new scene before releasing the old one therefore redoes only what the change touched.
 */
export class ResourceCache {
  readonly #entries = new Map<string, Entry>();

  lease(): Lease {
    const held = new Map<string, Entry>();
    return {
      get: <T extends Resource>(parts: Parameters<Lease['get']>[0], create: () => T | Promise<T>) => {
        const key = parts.map((part) => (typeof part === 'object' ? `#${identityOf(part)}` : part)).join('|');
        const entry = this.#entries.get(key) ?? { resource: Promise.resolve().then(create), holders: 0 };
        this.#entries.set(key, entry);
        if (!held.has(key)) entry.holders++;
        held.set(key, entry);
        return entry.resource as Promise<T>;
      },
      release: () => {
        for (const [key, entry] of held) {
          if (--entry.holders > 0) continue;
          this.#entries.delete(key);
          // A failure was reported to whoever asked for the resource.
          entry.resource.then((resource) => resource.destroy()).catch(() => undefined);
        }
        held.clear();
      },
    };
  }
}
