import { spanOf } from '../../../transfer/editing.ts';
import type { StoredLook } from '../../../transfer/stored-look.ts';
import { showDialog } from '../../dialog.ts';
import { element } from '../../dom.ts';
import { colorRamp } from '../editor/drawing.ts';

/** Lets the user search the presets of a file, and choose one. */
export function showChooser(
  fileName: string,
  looks: readonly StoredLook[],
  onChoose: (look: StoredLook) => void,
): void {
  const rows = looks.map((look) => {
    const onclick = (): void => {
      dialog.close();
      onChoose(look);
    };
    return element(
      'button',
      { type: 'button', className: 'quiet', onclick },
      element('span', {}, look.name),
      swatchOf(look),
    );
  });
  const search = element('input', {
    type: 'search',
    ariaLabel: 'Search the presets',
    placeholder: `Search ${looks.length} presets`,
  });
  const none = element('p', { className: 'hint', role: 'status' });
  search.oninput = () => {
    const words = search.value.toLowerCase().split(/\s+/);
    rows.forEach(
      (row, index) => (row.hidden = !words.every((word) => looks[index].name.toLowerCase().includes(word))),
    );
    none.textContent = rows.every(({ hidden }) => hidden) ? 'No preset has that name.' : '';
  };
  search.onkeydown = (event) => {
    if (event.key !== 'Enter') return;
    // Else the key would also press the button that gets the focus back.
    event.preventDefault();
    rows.find(({ hidden }) => !hidden)?.click();
  };
  const dialog = showDialog(
    `Presets in ${fileName}`,
    search,
    element('div', { className: 'preset-choices' }, ...rows, none),
  );
}

function swatchOf({ transferFunction: { color, opacity = [[0, 1]] } }: StoredLook): HTMLElement {
  const swatch = element('span', { className: 'preset-swatch' });
  if (!color) return swatch;
  const [low, high] = spanOf({ color, opacity, unitDistance: 1 }) ?? [0, 1];
  swatch.style.backgroundImage = colorRamp(color, low < high ? [low, high] : [low - 1, high + 1]);
  return swatch;
}
