import { isTransferFile } from '../../../transfer/files/recognise.ts';
import type { StoredLook } from '../../../transfer/stored-look.ts';
import { opacityAt } from '../../../transfer/transfer-function.ts';
import { InputError } from '../../../volume/input-error.ts';
import type { Workbench } from '../../workbench.ts';
import { applyLook } from '../model/looks.ts';
import { type Target, chosenTarget, shownOn } from '../model/target.ts';

/** False if the file is not meant as a transfer function. One that is damaged is reported, and counts as handled. */
export async function importTransferFile(workbench: Workbench, file: File): Promise<boolean> {
  if (!(await isTransferFile(file))) return false;
  await importLookFile(workbench, file);
  return true;
}

export async function importLookFile(workbench: Workbench, file: File): Promise<void> {
  try {
    const looks = await (await import('../../../transfer/files/index.ts')).readTransferFile(file, file.name);
    if (!workbench.viewer.scene)
      throw new InputError(`${file.name} is a transfer function. Open a scan first.`);
    if (looks.length === 1) applyImported(workbench, looks[0]);
    else
      (await import('./chooser.ts')).showChooser(file.name, looks, (look) => applyImported(workbench, look));
  } catch (error) {
    workbench.report(error);
  }
}

function applyImported(workbench: Workbench, look: StoredLook): void {
  applyLook(workbench, look);
  const notes = [...(look.losses ?? [])];
  const shown = shownOn(workbench);
  const target = shown && chosenTarget(shown, workbench.selection);
  if (target && showsNothing(target))
    notes.push('It is clear at every value of this scan, so it was probably made for other units.');
  if (notes.length > 0) workbench.notify({ kind: 'warning', text: `${look.name}: ${notes.join(' ')}` });
}

function showsNothing({ drawn: { transferFunction }, field: { profile } }: Target): boolean {
  const inside = transferFunction.opacity
    .map(([value]) => value)
    .filter((value) => value > profile.min && value < profile.max);
  return [profile.min, ...inside, profile.max].every((value) => opacityAt(transferFunction, value) === 0);
}
