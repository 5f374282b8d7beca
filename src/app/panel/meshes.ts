import { Box, RotateCcw, Trash2 } from 'lucide';
import { type DrawnMesh, usualMeshColor } from '../../scene/meshes.ts';
import type { SceneMesh } from '../../scene/schema.ts';
import { liesOutside } from '../../viewer/stray-meshes.ts';
import { mapVec3 } from '../../volume/geometry.ts';
import type { MeshSpace } from '../../volume/mesh.ts';
import { type Child, button, element, iconButton } from '../dom.ts';
import type { Form } from '../form.ts';
import type { OpenCommands } from '../opening/commands.ts';
import type { Opener } from '../opening/opener.ts';
import { FRACTION } from './parameters.ts';
import { selectedIn } from './selected.ts';
import { visibilityButton } from './visibility.ts';
import './meshes.css';

/** The list of meshes. One at a time unfolds its settings: at first, the last one added. */
export function meshControls(commands: OpenCommands, form: Form): Child[] {
  const { opener } = commands;
  const entries = (): readonly SceneMesh[] => selectedIn(opener.workbench).scene.meshes ?? [];
  return [
    form.keyed(
      () => entries().map(({ source }) => source),
      (inner) => {
        let unfolded: number | undefined = entries().length - 1;
        const items = entries().map((_, index) =>
          itemOf(opener, inner, index, {
            isUnfolded: () => unfolded === index,
            toggle() {
              unfolded = unfolded === index ? undefined : index;
              inner.refresh();
            },
          }),
        );
        return [
          items.length > 0 && element('ul', { className: 'list', ariaLabel: 'Meshes' }, ...items.flat()),
        ];
      },
    ),
    element(
      'div',
      { className: 'choices' },
      button('Add mesh…', () => void commands.pickMeshes(), { shape: Box, title: 'STL, PLY or GLB' }),
    ),
  ];
}

interface Folding {
  isUnfolded(): boolean;
  toggle(): void;
}

/** A mesh's row, and its settings below that. */
function itemOf(opener: Opener, form: Form, index: number, folding: Folding): HTMLElement[] {
  const { workbench } = opener;
  const entries = (): readonly SceneMesh[] => selectedIn(workbench).scene.meshes ?? [];
  const entry = (): SceneMesh => entries()[index];
  const drawn = (): DrawnMesh => selectedIn(workbench).drawn.meshes[index];
  const replace = (meshes: readonly SceneMesh[]): void =>
    workbench.edit((scene) => ({ ...scene, meshes: meshes.length > 0 ? meshes : undefined }));
  const edit = (change: Partial<SceneMesh>): void =>
    replace(entries().with(index, { ...entry(), ...change }));
  const title = opener.meshTitleOf(entry());
  const { colors, space: stated, triangles, warnings = [] } = drawn().mesh;

  const unfold = button(title, () => folding.toggle(), { className: 'quiet name', title });
  const row = element(
    'li',
    {},
    visibilityButton(form, () => title, {
      get: () => entry().visible !== false,
      set: (visible) => edit({ visible }),
    }),
    form.color(`Colour of ${title}`, {
      get: () =>
        drawn().color ?? (colors ? mapVec3((channel) => colors[channel] / 255) : usualMeshColor(index)),
      set: (color) => edit({ color }),
    }),
    unfold,
    iconButton(Trash2, `Remove ${title}`, () => replace(entries().toSpliced(index, 1))),
  );

  const origin = stated ? `The file says ${stated.toUpperCase()}.` : 'The file does not say which.';
  const outside = element('p', { className: 'hint warning' }, 'It lies wholly outside the scan.');
  const ownColors = button("The file's colours", () => edit({ color: undefined }), { shape: RotateCcw });
  const settings = element(
    'li',
    { className: 'mesh-settings' },
    form.slider(
      'Opacity',
      { get: () => entry().opacity ?? 1, set: (opacity) => edit({ opacity }) },
      FRACTION,
    ),
    form.buttons<MeshSpace>('Coordinates', { get: () => drawn().space, set: (space) => edit({ space }) }, [
      ['ras', 'RAS'],
      ['lps', 'LPS'],
    ]),
    element(
      'p',
      { className: 'hint' },
      `${origin} ${(triangles.length / 3).toLocaleString('en')} triangles.`,
    ),
    outside,
    ...warnings.map((text) => element('p', { className: 'hint warning' }, text)),
    ownColors,
  );
  form.watch(() => {
    settings.hidden = !folding.isUnfolded();
    unfold.ariaExpanded = String(folding.isUnfolded());
    outside.hidden = settings.hidden || !liesOutside(drawn(), selectedIn(workbench).drawn.scans);
    ownColors.hidden = !colors || !entry().color;
  });
  return [row, settings];
}
