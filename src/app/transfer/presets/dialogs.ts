import { writeOwnFormat } from '../../../transfer/files/own-format.ts';
import { writeVpJson } from '../../../transfer/files/slicer-json.ts';
import type { StoredLook } from '../../../transfer/stored-look.ts';
import { showDialog } from '../../dialog.ts';
import { type Child, button, element, field } from '../../dom.ts';
import { saveFile } from '../../files.ts';
import { lookOfTarget } from '../model/looks.ts';
import type { Target } from '../model/target.ts';
import type { SavedLooks } from './saved-looks.ts';

const LONGEST_NAME = 60;

/** A form that asks for a name. It stays open, and says why, if what it runs fails. */
class NameDialog {
  readonly input = element('input', {
    type: 'text',
    required: true,
    maxLength: LONGEST_NAME,
    pattern: '.*\\S.*',
    autocomplete: 'off',
  });
  readonly note = element('p', { className: 'hint', role: 'status' });
  #dialog?: HTMLDialogElement;

  get name(): string {
    return this.input.value.trim();
  }

  show(title: string, name: string, submit: { label: string; run(): unknown }, ...others: Child[]): void {
    const form = element(
      'form',
      { className: 'stack' },
      field('Name', this.input),
      this.note,
      element(
        'div',
        { className: 'actions' },
        ...others,
        element('button', { type: 'submit', className: 'primary' }, submit.label),
      ),
    );
    form.onsubmit = (event) => {
      event.preventDefault();
      void this.finish(() => submit.run());
    };
    this.input.value = name;
    this.#dialog = showDialog(title, form);
    this.input.select();
  }

  async finish(run: () => unknown): Promise<void> {
    try {
      await run();
      this.#dialog?.close();
    } catch (error) {
      this.note.textContent = (error as Error).message;
    }
  }
}

export async function showSave(target: Target, saved: SavedLooks): Promise<void> {
  const names = (await saved.read()).map(({ name }) => name);
  let count = 1;
  while (names.includes(`My preset ${count}`)) count++;
  const dialog = new NameDialog();
  const explain = (): void => {
    dialog.note.textContent = names.includes(dialog.name)
      ? 'This replaces your preset of that name.'
      : 'The function is kept in this browser, with its mode and shading.';
  };
  dialog.input.oninput = explain;
  dialog.show('Save as a preset', `My preset ${count}`, {
    label: 'Save',
    run: () => saved.save(lookOfTarget(target, dialog.name)),
  });
  explain();
}

export function showRename({ name }: StoredLook, saved: SavedLooks): void {
  const dialog = new NameDialog();
  const remove = button('Delete', () => void dialog.finish(() => saved.delete(name)));
  dialog.show('Your preset', name, { label: 'Rename', run: () => saved.rename(name, dialog.name) }, remove);
}

export async function showExport(target: Target, saved: SavedLooks): Promise<void> {
  // Unreadable storage must not stand in the way of a file.
  const all = await saved.read().catch(() => []);
  const dialog = new NameDialog();
  const save = (name: string, text: string): void =>
    saveFile(name, new Blob([text], { type: 'application/json' }));
  const other = (label: string, run: () => void): HTMLButtonElement =>
    button(label, () => {
      if (dialog.input.reportValidity()) void dialog.finish(run);
    });
  const look = (): StoredLook => lookOfTarget(target, dialog.name);
  dialog.note.textContent =
    "Voxlume's format keeps the mode too. Slicer's .vp.json keeps colour, opacity and shading.";
  dialog.show(
    'Export the transfer function',
    'Transfer function',
    { label: 'For Voxlume', run: () => save(`${dialog.name}.voxlume.json`, writeOwnFormat([look()])) },
    all.length > 0 && other('All saved presets', () => save('presets.voxlume.json', writeOwnFormat(all))),
    other('For 3D Slicer', () =>
      save(
        `${dialog.name}.vp.json`,
        writeVpJson(target.drawn.transferFunction, target.views[target.place.view].shading, look().isoValues),
      ),
    ),
  );
}
