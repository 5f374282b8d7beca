import { MEBIBYTE, usualMemory } from '../viewer/budget.ts';
import type { Form } from './form.ts';
import { loadMemory, storeMemory } from './keeping/storage.ts';
import type { Workbench } from './workbench.ts';

const CHOICES = [128, 256, 512, 1024, 2048, 4096, 8192].map((mebibytes) => mebibytes * MEBIBYTE);

/** The user's last choice, if it is still on offer. */
export function storedMemory(): number | undefined {
  const stored = loadMemory();
  return CHOICES.find((bytes) => bytes === stored);
}

/** Chooses how much memory the voxels of a scene may take. */
export function memoryControl({ viewer }: Workbench, form: Form): HTMLElement {
  const control = form.select<number | undefined>(
    'Memory for voxels',
    {
      get: () => viewer.memory,
      set(bytes) {
        viewer.memory = bytes;
        storeMemory(bytes);
      },
    },
    [
      [undefined, `Automatic (${describe(usualMemory())})`],
      ...CHOICES.map((bytes) => [bytes, describe(bytes)] as const),
    ],
  );
  control.title = 'Scans that need more are shown reduced, with finer voxels for what is in view.';
  return control;
}

function describe(bytes: number): string {
  const mebibytes = bytes / MEBIBYTE;
  return mebibytes < 1024 ? `${mebibytes} MiB` : `${mebibytes / 1024} GiB`;
}
