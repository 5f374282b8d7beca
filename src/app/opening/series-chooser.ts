import type { Thumbnail } from '../../formats/reader.ts';
import type { Choice } from '../../viewer/scan-library.ts';
import { actions, ask } from '../dialog.ts';
import { button, element } from '../dom.ts';
import { describeGrid } from '../wording.ts';

/** One of the choices, or all of them if there are no more than `most`. */
export function chooseSeries(
  choices: readonly Choice[],
  most: number,
  signal: AbortSignal,
): Promise<readonly Choice[]> {
  return ask('Choose a series', signal, (answer) => {
    const previews = choices.map(() => element('span', { className: 'preview' }));
    void showThumbnails(choices, previews);
    const cards = choices.map((choice, index) =>
      element(
        'button',
        { type: 'button', className: 'card', onclick: () => answer([choice]) },
        previews[index],
        element(
          'span',
          { className: 'card-text' },
          element('strong', {}, choice.description),
          element('span', { className: 'hint' }, describeGrid(choice.dimensions, choice.frames)),
        ),
      ),
    );
    return [
      element('div', { className: 'stack' }, ...cards),
      choices.length <= most &&
        actions(
          button('Open all together', () => answer(choices), {
            title: 'As layers, or a scan and its labels',
          }),
        ),
    ];
  });
}

/** One at a time, so that the chosen series need not wait behind them. */
async function showThumbnails(choices: readonly Choice[], previews: readonly HTMLElement[]): Promise<void> {
  for (const [index, choice] of choices.entries()) {
    // A series whose picture fails can still be chosen, and reading it then names the cause.
    const thumbnail = await choice.thumbnail().catch(() => undefined);
    if (!previews[index].isConnected) return;
    if (thumbnail) previews[index].append(canvasOf(thumbnail));
  }
}

function canvasOf({ width, height, grey }: Thumbnail): HTMLCanvasElement {
  const canvas = element('canvas', { width, height });
  const image = new ImageData(width, height);
  grey.forEach((value, pixel) => image.data.set([value, value, value, 255], 4 * pixel));
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}
