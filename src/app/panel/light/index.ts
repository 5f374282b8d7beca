import { type CameraAxes, axesOf } from '../../../scene/camera.ts';
import { LIGHT_LOOK_NAMES, type LightLookName } from '../../../scene/light-looks.ts';
import { type Light, directionFor, isLightOn, resolveLight, towardsLight } from '../../../scene/light.ts';
import { LIGHT_RESOLUTIONS, type LightSettings } from '../../../scene/schema.ts';
import type { Vec3 } from '../../../volume/geometry.ts';
import { type Child, button, element } from '../../dom.ts';
import { withView } from '../../edits.ts';
import type { Binding, Form } from '../../form.ts';
import { arrangementOf } from '../../views/arrangements.ts';
import type { Workbench } from '../../workbench.ts';
import { FRACTION } from '../parameters.ts';
import { selectedIn } from '../selected.ts';
import { lightBall } from './ball.ts';
import { rounded } from './places.ts';
import './light.css';

const TITLES: Record<LightLookName, string> = {
  studio: 'Studio',
  soft: 'Soft',
  dramatic: 'Dramatic',
  surgical: 'Surgical',
  backlit: 'Backlit',
};

const NOTHING_LIT = 'Nothing in this view takes light. Composite, first hit, isosurface, MIDA and meshes do.';

const BRIGHTNESS = { min: 0, max: 2, step: 0.01 };

export function lightControls(workbench: Workbench, form: Form): Child[] {
  const settings = (): LightSettings | undefined => {
    const { view, scene } = selectedIn(workbench);
    return view.light ?? scene.light;
  };
  const light = (): Light => resolveLight(settings() ?? {});
  const axes = (): CameraAxes => axesOf(workbench.viewer.cameraOf(workbench.selection.view));
  const towards = (): Vec3 => towardsLight(light(), axes());

  /** Views that are compared each keep their own, so that one can be lit and the next not. */
  function replace(next: LightSettings): void {
    workbench.edit((scene) =>
      selectedIn(workbench).view.light || ['compare', 'wipe'].includes(arrangementOf(scene))
        ? withView(scene, workbench.selection.view, { light: next })
        : { ...scene, light: next },
    );
  }
  const change = (changed: LightSettings): void => replace({ ...settings(), ...changed });
  const bound = <Key extends keyof Light>(key: Key): Binding<Light[Key]> => ({
    get: () => light()[key],
    set: (value) => change({ [key]: value }),
  });

  const chosenLook = (): LightLookName | undefined => (isLightOn(settings()) ? light().look : undefined);
  /** Switching the same look back on keeps what was changed in it. Choosing it again starts afresh. */
  function choose(look: LightLookName | undefined): void {
    if (!look) change({ enabled: false });
    else if (!chosenLook() && look === light().look) change({ look, enabled: undefined });
    else replace({ look, resolution: settings()?.resolution });
  }
  const direction: Binding<Vec3> = {
    get: () => directionFor('camera', towards(), axes()),
    set(seen) {
      const world = towardsLight({ ...light(), anchor: 'camera', direction: seen }, axes());
      change({ direction: rounded(directionFor(light().anchor, world, axes())) });
    },
  };
  const followsCamera: Binding<boolean> = {
    get: () => light().anchor === 'camera',
    set(follows) {
      const anchor = follows ? 'camera' : 'world';
      change({ anchor, direction: rounded(directionFor(anchor, towards(), axes())) });
    },
  };

  const details = (inner: Form): Child[] => [
    element(
      'div',
      { className: 'row light-key' },
      lightBall(workbench.viewer, inner, direction, light),
      element(
        'div',
        { className: 'stack' },
        element('label', { className: 'check' }, inner.color('Key colour', bound('color')), 'Key colour'),
        element(
          'label',
          { className: 'check' },
          inner.color('Ambient colour', bound('ambientColor')),
          'Ambient colour',
        ),
        inner.checkbox('Turn with the camera', followsCamera),
      ),
    ),
    element(
      'details',
      {},
      element('summary', { className: 'hint' }, 'Brightness, shadows and gloss'),
      element(
        'div',
        { className: 'stack' },
        inner.slider('Key', bound('intensity'), BRIGHTNESS, { min: 0 }),
        inner.slider('Ambient', bound('ambientIntensity'), BRIGHTNESS, { min: 0 }),
        inner.slider('Shadows', bound('shadows'), FRACTION),
        inner.slider('Softness', bound('softness'), FRACTION),
        inner.slider('Occlusion', bound('occlusion'), FRACTION),
        inner.slider('Glow', bound('glow'), FRACTION),
        inner.slider('Gloss', bound('gloss'), FRACTION),
        inner.slider(
          'Resolution',
          bound('resolution'),
          { ...LIGHT_RESOLUTIONS, step: 16 },
          { ...LIGHT_RESOLUTIONS, step: 1 },
        ),
      ),
    ),
  ];
  const isShown = (): boolean => selectedIn(workbench).drawn.light !== undefined;
  return [
    element(
      'div',
      { className: 'light-looks', role: 'group', ariaLabel: 'Light' },
      ...[undefined, ...LIGHT_LOOK_NAMES].map((name) =>
        form.pressed(
          button(name ? TITLES[name] : 'Off', () => choose(name)),
          () => chosenLook() === name,
        ),
      ),
    ),
    form.keyed(
      () => [isLightOn(settings()), isShown()],
      (inner) =>
        isShown()
          ? details(inner)
          : [isLightOn(settings()) && element('p', { className: 'hint' }, NOTHING_LIT)],
    ),
  ];
}
