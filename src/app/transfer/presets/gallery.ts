import { Download, Pencil, Save, Upload } from 'lucide';
import type { Preset } from '../../../transfer/look.ts';
import { PRESETS } from '../../../transfer/presets.ts';
import type { StoredLook } from '../../../transfer/stored-look.ts';
import type { ScanKind } from '../../../volume/scan.ts';
import { button, element, iconButton } from '../../dom.ts';
import { pickFiles } from '../../files.ts';
import type { Workbench } from '../../workbench.ts';
import { objectNames } from '../editor/scope.ts';
import { type AnyLook, applyLook, isInUse } from '../model/looks.ts';
import { type Target, chosenTarget, shownOn } from '../model/target.ts';
import type * as Dialogs from './dialogs.ts';
import { importLookFile } from './import.ts';
import { STORAGE_KEY, SavedLooks } from './saved-looks.ts';
import { Thumbnails } from './thumbnails.ts';
import './presets.css';

type Group = Preset['group'] | 'Saved';

/** The group that suits the scan comes first. */
function groupsFor(kind?: ScanKind): Group[] {
  const groups: Group[] = ['General', 'CT', 'MR', 'PET', 'Saved'];
  return groups.toSorted((a, b) => Number(b === kind) - Number(a === kind));
}

export function mountPresets(workbench: Workbench, container: HTMLElement): void {
  new Gallery(workbench, container).refresh();
}

class Gallery {
  readonly #workbench: Workbench;
  readonly #saved = new SavedLooks(() => localStorage);
  readonly #thumbnails: Thumbnails;
  readonly #tabs = element('div', { className: 'preset-groups', role: 'group', ariaLabel: 'Preset groups' });
  readonly #grid = element('div', { className: 'preset-grid', role: 'group', ariaLabel: 'Presets' });
  readonly #objectNote = element('p', { className: 'hint' });
  readonly #objectRow: HTMLElement;
  readonly #actions: HTMLButtonElement[];
  #tiles: { look: AnyLook; control: HTMLButtonElement; canvas: HTMLCanvasElement }[] = [];
  #savedLooks: readonly StoredLook[] = [];
  #group: Group = 'General';
  #kind?: ScanKind;
  #target?: Target;

  constructor(workbench: Workbench, container: HTMLElement) {
    this.#workbench = workbench;
    this.#thumbnails = new Thumbnails(workbench);
    this.#objectRow = element(
      'div',
      { className: 'preset-object' },
      this.#objectNote,
      button('Use whole view', () => workbench.select({ object: undefined }), { className: 'quiet' }),
    );
    this.#actions = [
      iconButton(Save, 'Save as a preset', () =>
        this.#open((dialogs, target) => dialogs.showSave(target, this.#saved)),
      ),
      iconButton(Upload, 'Import a transfer function', () => void this.#import()),
      iconButton(Download, 'Export the transfer function', () =>
        this.#open((dialogs, target) => dialogs.showExport(target, this.#saved)),
      ),
    ];
    const header = element(
      'div',
      { className: 'preset-header' },
      this.#tabs,
      element('div', { className: 'preset-actions' }, ...this.#actions),
    );
    container.append(element('div', { className: 'presets' }, header, this.#grid, this.#objectRow));

    workbench.on('settings', () => this.refresh());
    this.#saved.on('change', (looks) => {
      this.#savedLooks = looks;
      this.#show('Saved');
    });
    window.addEventListener('storage', ({ key }) => {
      if (key === STORAGE_KEY && this.#group === 'Saved') this.#choose('Saved');
    });
    this.#arrange();
  }

  refresh(): void {
    const shown = shownOn(this.#workbench);
    const target = (this.#target = shown && chosenTarget(shown, this.#workbench.selection));
    if (target && target.field.kind !== this.#kind) {
      this.#kind = target.field.kind;
      return this.#arrange();
    }
    for (const control of this.#actions) control.disabled = !target;
    for (const { look, control } of this.#tiles) {
      control.disabled = !target;
      control.ariaPressed = String(target !== undefined && isInUse(look, target));
    }
    const { object } = this.#workbench.selection;
    const name =
      target?.holder === 'object' && object !== undefined ? objectNames(target)[object] : undefined;
    this.#objectRow.hidden = name === undefined;
    this.#objectNote.textContent = name === undefined ? '' : `A preset goes to “${name}”.`;
  }

  #arrange(): void {
    const groups = groupsFor(this.#kind);
    this.#tabs.replaceChildren(
      ...groups.map((group) => button(group, () => this.#choose(group), { className: 'quiet' })),
    );
    this.#show(groups[0]);
  }

  #choose(group: Group): void {
    if (group !== 'Saved') return this.#show(group);
    this.#saved.read().then(
      (looks) => {
        this.#savedLooks = looks;
        this.#show(group);
      },
      (error: unknown) => this.#workbench.report(error),
    );
  }

  #show(group: Group): void {
    this.#group = group;
    for (const tab of this.#tabs.children) tab.ariaPressed = String(tab.textContent === group);
    for (const { canvas } of this.#tiles) this.#thumbnails.remove(canvas);
    this.#tiles = [];
    const tiles =
      group === 'Saved'
        ? this.#savedLooks.map((look) => this.#savedTile(look))
        : PRESETS.filter((preset) => preset.group === group).map((preset) =>
            this.#tile(preset, preset.title),
          );
    const none = element(
      'p',
      { className: 'hint' },
      'Presets that you save appear here, and stay in this browser.',
    );
    this.#grid.scrollLeft = 0;
    this.#grid.replaceChildren(...(tiles.length > 0 ? tiles : [none]));
    this.refresh();
  }

  #tile(look: AnyLook, title: string): HTMLElement {
    const canvas = element('canvas', { width: 1, height: 1, ariaHidden: 'true' });
    const control = element(
      'button',
      { type: 'button', className: 'preset', title, onclick: () => applyLook(this.#workbench, look) },
      canvas,
      element('span', {}, title),
    );
    this.#tiles.push({ look, control, canvas });
    this.#thumbnails.add(canvas, look);
    return control;
  }

  #savedTile(look: StoredLook): HTMLElement {
    const edit = iconButton(Pencil, `Rename or delete ${look.name}`, () =>
      this.#open((dialogs) => dialogs.showRename(look, this.#saved)),
    );
    return element('div', { className: 'preset-saved' }, this.#tile(look, look.name), edit);
  }

  /** The file chooser opens first, while the click still counts as the user's. */
  async #import(): Promise<void> {
    const file = (await pickFiles({ accept: '.json,.vp,.xml,.mrml' })).at(0);
    if (file) await importLookFile(this.#workbench, file);
  }

  #open(action: (dialogs: typeof Dialogs, target: Target) => unknown): void {
    import('./dialogs.ts')
      .then((dialogs) => this.#target && action(dialogs, this.#target))
      .catch((error: unknown) => this.#workbench.report(error));
  }
}
