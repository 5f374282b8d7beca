import { Download } from 'lucide';
import { SAMPLES, type Sample, findSample } from '../../../datasets/catalogue.ts';
import { showDialog } from '../dialog.ts';
import { element, icon } from '../dom.ts';
import { creditOf, describeBytes } from '../wording.ts';

/** The scans of the catalogue. Nothing is fetched until one is clicked. */
export function showSamples(take: (sample: Sample) => void): void {
  const scans = SAMPLES.filter(({ role }) => role === 'scan');
  const group = (title: string, samples: readonly Sample[]): HTMLElement[] => [
    element('h3', { className: 'hint' }, title),
    element('div', { className: 'cards' }, ...samples.map(cardOf)),
  ];
  function cardOf(sample: Sample): HTMLElement {
    const labels = findSample(sample.labels ?? '');
    const bytes = (sample.downloadBytes ?? 0) + (labels?.downloadBytes ?? 0);
    const onclick = (): void => {
      dialog.close();
      take(sample);
    };
    return element(
      'button',
      { type: 'button', className: 'card', onclick },
      element(
        'span',
        { className: 'card-text' },
        element(
          'span',
          { className: 'row' },
          element('strong', {}, sample.title),
          labels && element('span', { className: 'tag' }, 'labels'),
          bytes > 0 && element('span', { className: 'size hint' }, icon(Download), describeBytes(bytes)),
        ),
        element('span', {}, sample.description),
        element('span', { className: 'hint' }, creditOf(sample)),
      ),
    );
  }
  const dialog = showDialog(
    'Samples',
    ...group(
      'Included',
      scans.filter(({ downloadBytes }) => !downloadBytes),
    ),
    ...group(
      'Public scans, downloaded from GitHub when you click',
      scans.filter(({ downloadBytes }) => downloadBytes),
    ),
  );
  dialog.classList.add('wide');
}
