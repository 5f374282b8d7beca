import type { StoredLook } from '../../../transfer/stored-look.ts';
import { Emitter } from '../../../viewer/emitter.ts';
import { InputError } from '../../../volume/input-error.ts';

export const STORAGE_KEY = 'voxlume.presets';

type Store = Pick<Storage, 'getItem' | 'setItem'>;

/** The user's presets. Storage holds them in the versioned format of exported files. */
export class SavedLooks extends Emitter<{ change: readonly StoredLook[] }> {
  /** A browser may refuse even to hand out its storage. */
  readonly #store: () => Store;

  constructor(store: () => Store) {
    super();
    this.#store = store;
  }

  /** It throws for presets that cannot be read, which keeps any change from overwriting them. */
  async read(): Promise<StoredLook[]> {
    const text = this.#text();
    if (!text) return [];
    const { readOwnFormat } = await import('../../../transfer/files/own-format.ts');
    try {
      return readOwnFormat(JSON.parse(text));
    } catch (error) {
      throw new InputError(
        `Your saved presets cannot be read, and are left as they are. ${(error as Error).message}`,
      );
    }
  }

  /** Replaces the preset of that name, if there is one. */
  save(look: StoredLook): Promise<void> {
    return this.#change((looks) => {
      const index = looks.findIndex(({ name }) => name === look.name);
      return index < 0 ? [...looks, look] : looks.with(index, look);
    });
  }

  rename(from: string, name: string): Promise<void> {
    return this.#change((looks) => {
      if (name !== from && looks.some((look) => look.name === name))
        throw new InputError(`You already have a preset "${name}".`);
      return looks.map((look) => (look.name === from ? { ...look, name } : look));
    });
  }

  delete(name: string): Promise<void> {
    return this.#change((looks) => looks.filter((look) => look.name !== name));
  }

  #text(): string | null {
    try {
      return this.#store().getItem(STORAGE_KEY);
    } catch {
      return null;
    }
  }

  /** Storage is read afresh, because another tab may have changed it. */
  async #change(edit: (looks: StoredLook[]) => StoredLook[]): Promise<void> {
    const { writeOwnFormat } = await import('../../../transfer/files/own-format.ts');
    const looks = edit(await this.read());
    try {
      this.#store().setItem(STORAGE_KEY, writeOwnFormat(looks));
    } catch {
      throw new InputError(
        "The browser's storage is full or switched off. Export the preset to a file instead.",
      );
    }
    this.emit('change', looks);
  }
}
