import { Plus, Trash2 } from 'lucide';
import {
  COLOR_MAPS,
  type ColorMapName,
  colorMapOver,
  colorOfHex,
  hexOf,
} from '../../../transfer/color-maps.ts';
import { type CurvePoint, placePoint, roundTo } from '../../../transfer/editing.ts';
import type { Interval, TransferFunction } from '../../../transfer/transfer-function.ts';
import { element, iconButton, setText } from '../../dom.ts';
import { around, levelOf, widthOf, windowOf, withWindow } from '../model/adjustments.ts';
import { formatValue, precisionOf } from '../model/axis.ts';
import type { Target } from '../model/target.ts';
import { usesGradient } from '../model/tracks.ts';
import { withSettings } from '../model/write.ts';
import type { EditorState, PointId } from './state.ts';

/** The GPU's numbers end soon after. */
const DRAWABLE = { min: '-1e30', max: '1e30' };
const ABOVE_ZERO = { min: '1e-30' };

interface NumberField {
  readonly box: HTMLLabelElement;
  /** With no value it is disabled. */
  show(label: string, value: number | undefined, unit?: string): void;
}

/** A number that is out of bounds stays in the field, with the browser's message, and changes nothing. */
function numberField(
  commit: (value: number) => void,
  bounds: { min?: string; max?: string } = {},
): NumberField {
  const input = element('input', { type: 'number', step: 'any', required: true, ...DRAWABLE, ...bounds });
  const [name, suffix] = [element('span'), element('span', { className: 'unit' })];
  let shown = '';
  input.onchange = () => {
    if (!input.reportValidity()) return;
    commit(input.valueAsNumber);
    input.value = shown;
  };
  input.onblur = () => (input.value = shown);
  return {
    box: element('label', { className: 'transfer-field' }, name, input, suffix),
    show(label, value, unit = '') {
      const text = value === undefined ? '' : formatValue(value);
      // A redraw must not undo what is being typed.
      if (text !== shown) input.value = shown = text;
      input.disabled = value === undefined;
      setText(name, label);
      setText(suffix, unit);
    },
  };
}

function editFunction(state: EditorState, change: (target: Target) => Partial<TransferFunction>): void {
  state.edit((target) =>
    withSettings(target, { transferFunction: { ...target.drawn.transferFunction, ...change(target) } }),
  );
}

/** The chosen point's numbers, and buttons to add and remove points. */
export function createPointRow(state: EditorState): HTMLElement {
  const withChosen = (action: (id: PointId) => void) => () => {
    const chosen = state.graph?.chosen;
    if (chosen) action({ kind: chosen.track.kind, index: chosen.index });
  };
  const change = (edit: (point: CurvePoint) => CurvePoint): void =>
    withChosen(({ kind, index }) =>
      state.editPoints(kind, ({ points }) => placePoint(points, index, edit(points[index]))),
    )();

  const value = numberField((typed) => change(([, ...levels]) => [typed, ...levels]));
  const opacity = numberField((typed) => change(([at]) => [at, typed]), { min: '0', max: '1' });
  const color = element('input', {
    type: 'color',
    ariaLabel: 'Colour of the stop',
    title: 'Colour of the stop',
  });
  color.oninput = () => change(([at]) => [at, ...colorOfHex(color.value.slice(1))]);
  const colors = element('div', { className: 'transfer-field' }, color, createColorMapMenu(state));
  const add = iconButton(
    Plus,
    'Add a point',
    withChosen((id) => state.addAfter(id)),
  );
  const remove = iconButton(
    Trash2,
    'Delete the point',
    withChosen((id) => state.remove(id)),
  );
  const row = element(
    'div',
    { className: 'transfer-row' },
    value.box,
    opacity.box,
    colors,
    element('div', { className: 'transfer-buttons' }, add, remove),
  );

  state.on('draw', ({ chosen, unit, quantity, axis }) => {
    row.hidden = !chosen;
    if (!chosen) return;
    const { kind, points, count } = chosen.track;
    const [at, ...levels] = points[chosen.index];
    value.show(
      kind === 'mark' ? chosen.track.nameOf(chosen.index) : 'At',
      roundTo(at, precisionOf(axis) / 10),
      unit,
    );
    opacity.box.hidden = kind !== 'curve';
    opacity.show(quantity === 'value' ? 'Opacity' : 'Factor', levels.at(0));
    colors.hidden = kind !== 'color';
    if (kind === 'color') color.value = hexOf(levels);
    add.disabled = points.length >= count[1];
    remove.disabled = points.length <= count[0];
  });
  return row;
}

function createColorMapMenu(state: EditorState): HTMLSelectElement {
  const names = Object.keys(COLOR_MAPS).map((name) =>
    element('option', { value: name }, name[0].toUpperCase() + name.slice(1)),
  );
  const menu = element(
    'select',
    { ariaLabel: 'Replace the colours by a map' },
    element('option', { value: '', hidden: true }, 'Map…'),
    ...names,
  );
  menu.onchange = () => {
    editFunction(state, (target) => {
      const window = windowOf(target);
      const { low, high } = target.field.profile;
      return {
        color: colorMapOver(menu.value as ColorMapName, window && widthOf(window) > 0 ? window : [low, high]),
      };
    });
    menu.value = '';
  };
  return menu;
}

/** What concerns the whole function. */
export function createFunctionRow(state: EditorState): HTMLElement {
  function change(edit: (window: Interval) => Interval): void {
    const window = state.graph && windowOf(state.graph.target);
    if (window) state.edit((target) => withWindow(target, edit(window)));
  }
  const level = numberField((typed) => change((window) => around(typed, widthOf(window))));
  const width = numberField((typed) => change((window) => around(levelOf(window), typed)), ABOVE_ZERO);
  const depth = numberField((unitDistance) => editFunction(state, () => ({ unitDistance })), ABOVE_ZERO);
  depth.box.title = 'The thickness that has the opacity shown. A greater one makes everything clearer.';
  depth.box.classList.add('narrow');
  const row = element('div', { className: 'transfer-row' }, level.box, width.box, depth.box);

  state.on('draw', ({ target, quantity }) => {
    const window = windowOf(target);
    const rounded = (value: number): number => roundTo(value, window ? widthOf(window) / 1000 : 0);
    const { unitDistance } = target.drawn.transferFunction;
    row.hidden = quantity !== 'value';
    level.show('Level', window && rounded(levelOf(window)));
    width.show('Window', window && widthOf(window) > 0 ? rounded(widthOf(window)) : undefined);
    depth.show('Per', roundTo(unitDistance, unitDistance / 10), 'mm');
    depth.box.hidden = !['composite', 'additive', 'mida'].includes(target.drawn.mode);
  });
  return row;
}

/** Where a new gradient factor reaches one, in shares of the histogram. */
const FIRST_RAMP = 0.15;

export function createGradientRow(state: EditorState): HTMLElement {
  const box = element('input', { type: 'checkbox' });
  box.onchange = () => {
    const top = FIRST_RAMP * (state.graph?.histogram.max ?? 1);
    editFunction(state, () => ({
      gradientOpacity: box.checked
        ? [
            [0, 0],
            [roundTo(top, top / 10), 1],
          ]
        : undefined,
    }));
  };
  const choice = element('label', { className: 'row' }, box, 'Scale opacity by gradient, to show edges');
  const hint = element('p', { className: 'hint' });
  const row = element('div', { className: 'transfer-row' }, choice, hint);
  state.on('draw', ({ target, quantity, tracks }) => {
    row.hidden = quantity !== 'gradient';
    box.checked = target.drawn.transferFunction.gradientOpacity !== undefined;
    choice.hidden = !usesGradient(target);
    hint.hidden = !choice.hidden;
    setText(
      hint,
      tracks.length > 0
        ? 'Lines fade in between the two marks.'
        : 'This mode takes no account of the gradient.',
    );
  });
  return row;
}
