import { Check, File, Folder } from 'lucide';
import type { InputFile } from '../../formats/reader.ts';
import { isNeutralName } from '../../scene/anonymous.ts';
import type { Scene, Source } from '../../scene/schema.ts';
import { sampleIdOf, sourceKey } from '../../scene/sources.ts';
import { actions, ask } from '../dialog.ts';
import { button, element, icon } from '../dom.ts';
import { creditOf, describeBytes } from '../wording.ts';
import { acceptDrops } from './drop-zone.ts';
import { pickLocal } from './local-files.ts';
import type { Opener } from './opener.ts';
import { sampleOf } from './sample-sources.ts';

/** Asks for the local files that a scene names, and for leave to download its samples. Gives them by source key. */
export function askForSources(
  opener: Opener,
  scene: Scene,
  missing: readonly Source[],
  signal: AbortSignal,
): Promise<Map<string, Source>> {
  const { workbench } = opener;
  const local = missing.filter((source) => sampleIdOf(source) === undefined);
  const samples = missing.flatMap((source) => sampleOf(source) ?? []);
  const found = new Map<string, Source>();

  return ask('This scene needs its scans', signal, (answer) => {
    const finish = button('Download and open', () => answer(found), {
      className: 'primary',
      disabled: local.length > 0,
    });

    function rowOf(source: Source): HTMLElement {
      const status = element('span', { className: 'hint row' }, 'Choose it, or drop it here.');
      const settle = (replacement: Source): void => {
        found.set(sourceKey(source), replacement);
        status.replaceChildren(icon(Check), opener.titleOf(replacement));
        finish.disabled = found.size < local.length;
        if (!finish.disabled && samples.length === 0) answer(found);
      };
      const take = (pending: Promise<InputFile[]>): void =>
        void pending.then(
          (files) => files.length > 0 && settle(withFiles(opener, source, files)),
          (error: unknown) => workbench.report(error),
        );
      const { title, standIn } = roleOf(source, scene, workbench.viewer.scene);
      const row = element(
        'div',
        { className: 'card card-text', role: 'group', ariaLabel: title },
        element('strong', {}, title),
        status,
        element(
          'div',
          { className: 'choices' },
          button('Files…', () => take(pickLocal('files')), { shape: File }),
          button('Folder…', () => take(pickLocal('folder')), { shape: Folder }),
          standIn && button('Use the open one', () => settle(standIn), { title: opener.titleOf(standIn) }),
        ),
      );
      acceptDrops(row, take);
      return row;
    }

    return [
      ...local.map(rowOf),
      ...samples.map((sample) =>
        element(
          'div',
          { className: 'card card-text' },
          element('strong', {}, `${sample.title}, ${describeBytes(sample.downloadBytes ?? 0)} from GitHub`),
          element('span', { className: 'hint' }, creditOf(sample)),
        ),
      ),
      samples.length > 0 && actions(finish),
    ];
  });
}

/** A series that was one file among several means nothing once that file is given alone. */
export function withFiles(opener: Opener, { series, raw }: Source, files: readonly InputFile[]): Source {
  return { ...opener.addFiles(files), series: files.length > 1 ? series : undefined, raw };
}

/** What the source is to the scene, and what has that place in the open one. */
function roleOf(source: Source, scene: Scene, open?: Scene): { title: string; standIn?: Source } {
  const isIt = (other?: Source): boolean => other !== undefined && sourceKey(other) === sourceKey(source);
  const index = scene.layers.findIndex((layer) => isIt(layer) || isIt(layer.labels));
  const isLabels = !isIt(scene.layers[index]);
  const role = isLabels ? 'Label map' : index === 0 ? 'Scan' : `Layer ${index + 1}`;
  const names = [isNeutralName(source.source) ? undefined : source.source, source.series].filter(Boolean);
  const layer = open?.layers.at(index);
  return {
    title: names.length > 0 ? `${role}: ${names.join(', ')}` : role,
    standIn: isLabels ? layer?.labels : layer,
  };
}
