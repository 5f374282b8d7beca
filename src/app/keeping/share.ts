import { Copy } from 'lucide';
import { anonymous, isNeutralName } from '../../scene/anonymous.ts';
import type { Scene } from '../../scene/schema.ts';
import { allSourcesOf, isUrl, sampleIdOf } from '../../scene/sources.ts';
import { actions, showDialog } from '../dialog.ts';
import { button, element } from '../dom.ts';
import { saveFile } from '../files.ts';
import { Form } from '../form.ts';
import type { Workbench } from '../workbench.ts';
import { linkTo } from './link.ts';

/** Shows which names the file would hold before it is saved, if there are any. */
export function saveScene({ viewer }: Workbench): void {
  const { scene, library } = viewer;
  if (!scene) return;
  const disclosing = (names: boolean): Scene =>
    anonymous(scene, library.scanOf, { meshOf: library.meshOf, addresses: names, fileNames: names });
  const [named, neutral] = [disclosing(true), disclosing(false)];
  const save = (saved: Scene): void =>
    saveFile('voxlume-scene.json', new Blob([sceneText(saved)], { type: 'application/json' }));
  const names = allSourcesOf(named)
    .flatMap(({ source, series }) => [source, series ?? ''])
    .filter((name) => !JSON.stringify(neutral).includes(JSON.stringify(name).slice(1, -1)));
  if (names.length === 0) return save(neutral);

  let keepsNames = true;
  const finish = (): void => {
    save(keepsNames ? named : neutral);
    dialog.close();
  };
  const dialog = showDialog(
    'Save scene',
    element(
      'p',
      {},
      'A scene holds the settings, not the scans or meshes. It finds those again by these names:',
    ),
    element('ul', {}, ...names.map((name) => element('li', {}, name))),
    new Form().checkbox('Keep the names', { get: () => keepsNames, set: (value) => (keepsNames = value) }),
    element('p', { className: 'hint' }, 'Leave them out if they could identify a patient.'),
    actions(button('Save', finish, { className: 'primary', autofocus: true })),
  );
}

export async function showLink({ viewer }: Workbench): Promise<void> {
  if (!viewer.scene) return;
  const scene = anonymous(viewer.scene, viewer.library.scanOf, {
    meshOf: viewer.library.meshOf,
    addresses: true,
  });
  const link = await linkTo(location.href, scene);
  const text = element('input', { type: 'text', readOnly: true, value: link, ariaLabel: 'Link' });
  const status = element('p', { className: 'hint', role: 'status' });
  const copy = (): void =>
    void navigator.clipboard.writeText(link).then(
      () => (status.textContent = 'Copied.'),
      () => {
        text.select();
        status.textContent = 'The browser refused the clipboard. Copy the selected link yourself.';
      },
    );
  const sources = allSourcesOf(scene).filter((source) => sampleIdOf(source) === undefined);
  showDialog(
    'Link to this scene',
    text,
    sources.some(({ source }) => isNeutralName(source)) &&
      element('p', {}, 'It holds neither your files nor their names. Whoever opens it is asked for them.'),
    sources.some(isUrl) &&
      element(
        'div',
        {},
        'It holds these addresses, without any password, token or query:',
        element(
          'ul',
          {},
          ...sources
            .filter(isUrl)
            .map(({ source, series }) => element('li', {}, source, series && ` (${series})`)),
        ),
      ),
    actions(status, button('Copy link', copy, { shape: Copy, className: 'primary', autofocus: true })),
  );
}

/** Indented, with each list of numbers on one line. */
function sceneText(scene: Scene): string {
  const text = JSON.stringify(scene, undefined, 2);
  return `${text.replace(/\[\n[-+\de.,\s]+\]/g, (list) => list.replace(/\s+/g, '').replaceAll(',', ', '))}\n`;
}
