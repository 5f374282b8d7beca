import { expect } from 'vitest';
import { panesOf } from '../../src/app/tools/geometry/pane.ts';
import { layOut } from '../../src/scene/layout.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { resolveViews } from '../../src/scene/resolve.ts';
import { withNames } from '../support/phantoms.ts';

/** A scene on a canvas of 900 x 600, without the GPU. Every edit must leave a scene that is valid. */
export function stageOf(sceneOfVolumes) {
  const { scene, lookUp } = withNames(sceneOfVolumes);
  return {
    scene,
    lookUp,
    get views() {
      return resolveViews(this.scene, lookUp);
    },
    get layout() {
      return layOut(this.scene, this.views.length, { width: 900, height: 600 });
    },
    get panes() {
      return panesOf(this);
    },
    edit(change) {
      this.scene = parseScene(change(this.scene, this.panes));
      return this;
    },
  };
}

export function near(vector, digits = 6) {
  return vector.map((part) => expect.closeTo(part, digits));
}
