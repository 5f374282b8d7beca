import { RAW_TYPES, type RawLayout, guessRawLayouts, rawByteCount } from '../../formats/raw-layout.ts';
import type { UnknownFormatError } from '../../formats/unknown-format-error.ts';
import { actions, ask } from '../dialog.ts';
import { button, element } from '../dom.ts';
import { type Binding, Form } from '../form.ts';
import { describeSides } from '../wording.ts';

type FullLayout = Required<RawLayout>;

const BLANK: FullLayout = {
  dimensions: [256, 256, 256],
  type: 'uint8',
  bigEndian: false,
  spacing: [1, 1, 1],
  offset: 0,
  components: 1,
};

const bytes = (count: number): string => `${count.toLocaleString('en')} bytes`;

export function askRawLayout(
  { message, fileName, size }: UnknownFormatError,
  signal: AbortSignal,
): Promise<RawLayout> {
  const guesses = guessRawLayouts(fileName, size);
  let layout: FullLayout = { ...BLANK, ...guesses.at(0) };
  const bind = <Key extends keyof FullLayout>(key: Key): Binding<FullLayout[Key]> => ({
    get: () => layout[key],
    set: (value) => (layout = { ...layout, [key]: value }),
  });

  return ask('Open as raw voxels?', signal, (answer) => {
    const form = new Form();
    const fit = element('p', { className: 'hint', role: 'status' });
    const open = button('Open', () => answer(layout), { className: 'primary' });
    form.watch(() => {
      const needed = rawByteCount(layout);
      open.disabled = needed > size;
      fit.classList.toggle('warning', needed !== size);
      fit.textContent =
        needed === size
          ? `This accounts for all ${bytes(size)}.`
          : `This takes ${bytes(needed)}, but the file has ${bytes(size)}.`;
    });
    const guessButtons = guesses.map((guess) =>
      button(`${describeSides(guess.dimensions)} ${guess.type}`, () => {
        layout = { ...BLANK, spacing: layout.spacing, ...guess };
        form.refresh();
      }),
    );
    return [
      element('p', {}, message),
      guesses.length > 1 &&
        element(
          'div',
          { className: 'choices', role: 'group', ariaLabel: 'Layouts that fit' },
          ...guessButtons,
        ),
      element(
        'div',
        { className: 'stack' },
        form.numbers('Voxels', ['x', 'y', 'z'], bind('dimensions'), { min: 1, step: 1 }),
        form.numbers('Spacing, mm', ['x', 'y', 'z'], bind('spacing'), { min: 1e-9 }),
        form.select(
          'Type',
          bind('type'),
          RAW_TYPES.map((type) => [type, type]),
        ),
        form.number('Components', bind('components'), { min: 1, max: 4, step: 1 }),
        form.number('Header bytes', bind('offset'), { min: 0, step: 1 }),
        form.checkbox('Big-endian', bind('bigEndian')),
      ),
      fit,
      actions(open),
    ];
  });
}
