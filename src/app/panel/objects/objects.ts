import type { Channel } from '../../../scene/channels.ts';
import { objectsOf } from '../../../scene/default-objects.ts';
import type { Layer, SceneObject } from '../../../scene/schema.ts';
import { labelScanOf } from '../../../scene/sources.ts';
import { withLayer } from '../../edits.ts';
import { brief } from '../../wording.ts';
import type { Workbench } from '../../workbench.ts';
import { selectedChannel, selectedIn } from '../selected.ts';

const NONE: readonly SceneObject[] = [];

/** The objects of the selected layer, kept between edits of other things so that a turn of the camera is cheap. */
export class Objects {
  readonly workbench: Workbench;
  #listed?: { readonly layer: Layer; readonly index: number };
  #list: readonly SceneObject[] = [];

  constructor(workbench: Workbench) {
    this.workbench = workbench;
  }

  /** Empty unless the selected view is two-level. */
  get list(): readonly SceneObject[] {
    const { layer, drawn } = selectedIn(this.workbench);
    if (drawn.mode !== 'two-level') return NONE;
    const index = this.workbench.selection.layer;
    if (layer !== this.#listed?.layer || index !== this.#listed.index) {
      const { scanOf } = this.workbench.viewer.library;
      const isPlainOverlay = index > 0 && !layer.objects && !labelScanOf(layer, scanOf);
      this.#list = isPlainOverlay ? [{ name: 'Everything' }] : objectsOf(layer, scanOf);
      this.#listed = { layer, index };
    }
    return this.#list;
  }

  get channel(): Channel {
    return selectedChannel(this.workbench);
  }

  /** The defaults go into the scene with the first edit, and `undefined` brings them back. */
  replace(objects: readonly SceneObject[] | undefined): void {
    this.workbench.edit((scene) => withLayer(scene, this.workbench.selection.layer, { objects }));
  }

  change(index: number, change: SceneObject): void {
    this.replace(this.list.with(index, { ...this.list[index], ...change }));
  }
}

export function nameOf({ name, labels, range }: SceneObject): string {
  if (name) return name;
  if (labels) return `Label ${labels.join(', ')}`;
  return range ? `${brief(range[0])} to ${brief(range[1])}` : 'Everything else';
}
