import type { Resolution } from '../viewer/resolution.ts';
import { describeResolution, detailWarningsOf } from '../viewer/wording.ts';
import { button, element } from './dom.ts';
import type { Opener } from './opening/opener.ts';
import { describeSides } from './wording.ts';

/** A line over the picture for each scan that is shown reduced, for as long as it is. */
export function mountResolution(opener: Opener, stage: HTMLElement): void {
  const { workbench } = opener;
  const { viewer } = workbench;
  const lines = stage.appendChild(
    element('div', { className: 'resolution', role: 'status', ariaLabel: 'Resolution' }),
  );

  function lineOf(resolution: Resolution, isNamed: boolean): HTMLElement {
    const { dimensions, failure, isLoading } = resolution;
    const title = `The source has ${describeSides(dimensions)} voxels. Zoom or crop to see finer ones.`;
    return element(
      'p',
      { title: failure ?? title, className: failure === undefined || isLoading ? '' : 'failed' },
      isNamed && element('span', { className: 'hint' }, opener.titleOf(resolution)),
      element('span', {}, describeResolution(resolution)),
      failure !== undefined && button('Try again', () => viewer.redraw()),
    );
  }

  const reported = new Set<string>();
  viewer.on('resolution', (resolutions) => {
    const isNamed =
      new Set(resolutions.map(describeResolution)).size > 1 || (viewer.scene?.layers.length ?? 0) > 1;
    lines.replaceChildren(
      ...(isNamed ? resolutions : resolutions.slice(0, 1)).map((each) => lineOf(each, isNamed)),
    );
    for (const text of detailWarningsOf(resolutions)) {
      // The same trouble is not reported after every move, though its numbers change.
      const trouble = text.replace(/\d+/g, '');
      if (!reported.has(trouble)) workbench.notify({ kind: 'warning', text });
      reported.add(trouble);
    }
  });
  opener.on('busy', () => reported.clear());
}
