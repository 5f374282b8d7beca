import { Check, File, Folder } from 'lucide';
import type { InputFile } from '../../formats/reader.ts';
import { isNeutralName } from '../../scene/anonymous.ts';
import type { Scene, Source } from '../../scene/schema.ts';
import { meshSourcesOf, sampleIdOf, sourceKey } from '../../scene/sources.ts';
import { actions, ask } from '../dialog.ts';
import { button, element, icon } from '../dom.ts';
import { creditOf, describeBytes } from '../wording.ts';
import { acceptDrops } from './drop-zone.ts';
import { pickLocal } from './local-files.ts';
import type { Opener } from './opener.ts';
import { sampleOf } from './sample-sources.ts';

/**
 * Asks for the local files that a scene names, and for leave to download its samples. Gives them by source key.
 * A mesh may be left out.
 */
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
  const settled = new Set<Source>();
  const isMesh = (source: Source): boolean =>
    meshSourcesOf(scene).some((mesh) => mesh.source === source.source);

  return ask(`This scene needs its ${missing.every(isMesh) ? 'meshes' : 'scans'}`, signal, (answer) => {
    const finish = button('Download and open', () => answer(found), {
      className: 'primary',
      disabled: local.length > 0,
    });

    function rowOf(source: Source): HTMLElement {
      const status = element('span', { className: 'hint row' }, 'Choose it, or drop it here.');
      const settle = (replacement?: Source): void => {
        if (replacement) found.set(sourceKey(source), replacement);
        else found.delete(sourceKey(source));
        status.replaceChildren(icon(Check), replacement ? opener.titleOf(replacement) : 'Left out');
        finish.disabled = settled.add(source).size < local.length;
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
          isMesh(source)
            ? button('Leave it out', () => settle())
            : button('Folder…', () => take(pickLocal('folder')), { shape: Folder }),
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
  const titled = (role: string, name?: string): string => {
    const names = [name, isNeutralName(source.source) ? undefined : source.source, source.series].filter(
      Boolean,
    );
    return names.length > 0 ? `${role}: ${names.join(', ')}` : role;
  };
  if (index < 0) {
    const { meshes = [] } = scene;
    const place = meshes.findIndex(isIt);
    return { title: titled(meshes.length > 1 ? `Mesh ${place + 1}` : 'Mesh', meshes[place].name) };
  }
  const layer = open?.layers.at(index);
  return isIt(scene.layers[index])
    ? { title: titled(index === 0 ? 'Scan' : `Layer ${index + 1}`), standIn: layer }
    : { title: titled('Label map'), standIn: layer?.labels };
}
