import type { SceneObject } from '../../../scene/schema.ts';

/** Shows one object alone, or all again if it is alone already. */
export function soloed(objects: readonly SceneObject[], index: number): SceneObject[] {
  const isAlone = objects.every(({ visible = true }, other) => visible === (other === index));
  return objects.map((object, other) => ({
    ...object,
    visible: isAlone || other === index ? undefined : false,
  }));
}
