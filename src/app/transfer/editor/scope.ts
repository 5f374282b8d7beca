import { nameInAddress } from '../../../formats/paths.ts';
import { objectsOf } from '../../../scene/default-objects.ts';
import type { Layer } from '../../../scene/schema.ts';
import { componentsOf, isUrl, sampleIdOf } from '../../../scene/sources.ts';
import { element } from '../../dom.ts';
import { MODE_TITLES } from '../../wording.ts';
import { type Target, isComparison } from '../model/target.ts';
import type { EditorState } from './state.ts';

export function objectNames({ scene, scanOf, place }: Target): string[] {
  return objectsOf(scene.layers[place.layer], scanOf).map(({ name }, index) => name || `Object ${index + 1}`);
}

/** Without an address's query, which may hold a token. */
function layerName(layer: Layer): string {
  return isUrl(layer) ? nameInAddress(new URL(layer.source)) : (sampleIdOf(layer) ?? layer.source);
}

/** Which views an edit changes, where that is not plain. */
function reachOf({ holder, views, place }: Target, chosenView: number): string {
  if (holder !== 'object' && isComparison(views))
    return holder === 'view' ? 'This view only' : 'Shared by views';
  return place.view === chosenView ? '' : 'Of the 3D view';
}

/** A choice is shown only while there is more than one. */
function showChoices(menu: HTMLSelectElement, names: readonly string[], chosen: number): void {
  const isCurrent =
    names.length === menu.length && names.every((name, index) => menu.options[index].textContent === name);
  // Rebuilding would close an open menu.
  if (!isCurrent) menu.replaceChildren(...names.map((name) => element('option', {}, name)));
  menu.selectedIndex = chosen;
  menu.hidden = names.length < 2;
}

/** Says whose function is edited, and lets the user choose another. With one view of one scan it is hidden. */
export function createScope(state: EditorState): HTMLElement {
  const { workbench } = state;
  function menu(ariaLabel: string, choose: (index: number) => void): HTMLSelectElement {
    const select = element('select', {
      ariaLabel,
      title: ariaLabel,
      onchange: () => choose(select.selectedIndex),
    });
    return select;
  }
  let viewIndices: number[] = [];
  const views = menu('View to edit', (index) => workbench.select({ view: viewIndices[index] }));
  const layers = menu('Layer to edit', (layer) => workbench.select({ layer, object: undefined }));
  const channels = menu('Channel to edit', (channel) => workbench.select({ channel }));
  const objects = menu('Object to edit', (object) =>
    workbench.select({ view: state.graph?.target.place.view, object }),
  );
  const sharing = element('span', { className: 'hint' });
  const menus = [views, layers, channels, objects];
  const row = element('div', { className: 'transfer-scope' }, ...menus, sharing);

  let drawnFor: readonly unknown[] = [];
  function draw(target?: Target): void {
    const { scene, views: resolved } = workbench.viewer;
    const place = target?.place ?? workbench.selection;
    // Listing a thousand objects is slow, and a turn of the camera changes nothing here.
    const causes = [
      scene?.layers,
      JSON.stringify([
        place,
        workbench.selection.view,
        target?.holder,
        resolved.map(({ mode }, index) => [mode, !scene?.views?.[index].transferFunction]),
      ]),
    ];
    if (causes.every((cause, index) => cause === drawnFor[index])) return;
    drawnFor = causes;
    viewIndices = resolved.flatMap(({ mode }, index) =>
      mode !== 'slice' || scene?.views?.[index].transferFunction ? [index] : [],
    );
    showChoices(
      views,
      viewIndices.map((index) => `${index + 1}  ${MODE_TITLES[resolved[index].mode]}`),
      viewIndices.indexOf(place.view),
    );
    showChoices(layers, scene?.layers.map(layerName) ?? [], place.layer);
    const components = scene ? componentsOf(scene.layers[place.layer], resolved[0].scans[place.layer]) : [];
    showChoices(
      channels,
      components.map((_, index) => `Channel ${index + 1}`),
      place.channel,
    );
    showChoices(objects, target?.holder === 'object' ? objectNames(target) : [], place.object ?? 0);
    sharing.textContent = target ? reachOf(target, workbench.selection.view) : '';
    sharing.hidden = !sharing.textContent;
    row.hidden = [...menus, sharing].every(({ hidden }) => hidden);
  }
  state.on('draw', ({ target }) => draw(target));
  state.on('empty', () => draw());
  return row;
}
