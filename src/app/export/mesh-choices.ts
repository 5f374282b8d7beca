import type { ReadOptions } from '../../formats/reader.ts';
import type { Measures } from '../../mesh/measure.ts';
import { coarsenessOf, cuttingOf, labelsOf } from '../../mesh/subject.ts';
import type { Extraction } from '../../mesh/surface.ts';
import { labelScanOf, sourceKey } from '../../scene/sources.ts';
import type { Holding } from '../../viewer/stock.ts';
import { profileFor, unitOf } from '../../volume/scan.ts';
import type { Volume } from '../../volume/volume.ts';
import type { Child } from '../dom.ts';
import type { Binding, Form } from '../form.ts';
import { roundStep, withUnit } from '../panel/parameters.ts';
import { selectedChannel, selectedIn } from '../panel/selected.ts';
import { brief } from '../wording.ts';
import type { Workbench } from '../workbench.ts';
import { extractInWorker, finestVolume } from './mesh-tasks.ts';

interface Choices {
  /** Or one label's value. */
  readonly of: 'threshold' | 'shown' | 'all' | number;
  readonly threshold: number;
  readonly isCut: boolean;
  readonly largest: boolean;
  readonly smoothing: number;
  readonly share: number;
}

export interface Outcome extends Extraction, Measures {
  /** Of what the surface is. */
  readonly title: string;
}

export interface SurfaceChoices {
  readonly controls: Child[];
  extract(options: ReadOptions): Promise<Outcome>;
}

const UNORIENTED = 'The scan does not say how it lies, so the surface may be a mirror image.';

/** What surface to make of the selected layer, as it is now. At first it is what the selected view shows. */
export function surfaceChoices(workbench: Workbench, form: Form, onChange: () => void): SurfaceChoices {
  const { library } = workbench.viewer;
  const { holdings } = library.stock;
  const { scene, layer, drawn } = selectedIn(workbench);
  const { scan, frame, component, objects } = selectedChannel(workbench, 'first-hit');
  const labelScan = labelScanOf(layer, library.scanOf);
  const labelFrame = scan === labelScan ? frame : 0;
  const labels = labelScan ? labelsOf(layer, labelScan, labelFrame) : [];
  const shown = labels.filter(({ isShown }) => isShown);
  const showsLabels = shown.length > 0 && (drawn.mode === 'two-level' || scan === labelScan);
  const hasCuts = scene.crop !== undefined || Boolean(scene.clipPlanes?.length);
  const labelChoices: (readonly [Choices['of'], string])[] = [
    ...(shown.length > 0 && shown.length < labels.length ? [['shown', 'The labels that show'] as const] : []),
    ['all', 'All labels'],
    ...labels.map(({ value, name }) => [value, `${value}: ${name}`] as const),
  ];

  let choices: Choices = {
    of: showsLabels ? labelChoices[0][0] : 'threshold',
    threshold: Number(brief(objects[0].threshold, 4)),
    isCut: hasCuts,
    largest: false,
    smoothing: 0,
    share: 1,
  };
  const bind = <Key extends keyof Choices>(key: Key): Binding<Choices[Key]> => ({
    get: () => choices[key],
    set(value) {
      if (value === choices[key]) return;
      choices = { ...choices, [key]: value };
      onChange();
    },
  });

  /** The last one used, which may have been slow to read. */
  let last: { key: string; volume: Volume } | undefined;
  async function extract(options: ReadOptions): Promise<Outcome> {
    const { of, threshold, isCut, ...refinements } = choices;
    const source = (of !== 'threshold' && layer.labels) || layer;
    const cutting = isCut ? cuttingOf(scene) : {};
    const key = sourceKey(source) + String(isCut);
    if (last?.key !== key)
      last = {
        key,
        volume: await finestVolume(holdings.get(sourceKey(source)) as Holding, cutting, options),
      };
    const { volume } = last;
    const chosen = of === 'shown' ? shown : labels.filter(({ value }) => of === 'all' || of === value);
    const values =
      of === 'threshold' ? { volume, frame, component } : { volume, frame: labelFrame, component: 0 };
    const inside = of === 'threshold' ? threshold : chosen;
    const made = await extractInWorker(values, { inside, ...cutting, ...refinements }, options);
    const coarseness = coarsenessOf(volume);
    const ofLabels =
      made.surfaces.length === 1 ? made.surfaces[0].label?.name : `${made.surfaces.length} labels`;
    return {
      ...made,
      title: ofLabels ?? `Surface at ${brief(threshold, 4)} ${unitOf(scan)}`.trim(),
      warnings: [
        ...(volume.oriented ? [] : [UNORIENTED]),
        ...(coarseness ? [`${coarseness} A smaller crop gives finer ones.`] : []),
        ...made.warnings,
      ],
    };
  }

  const { low, high } = profileFor(scan, component);
  const range = { min: low, max: high, step: roundStep(high - low) };
  const controls = [
    labels.length > 0 &&
      form.select('Surface of', bind('of'), [['threshold', 'A threshold'], ...labelChoices]),
    form.keyed(
      () => [choices.of === 'threshold'],
      (inner) => [
        choices.of === 'threshold' && inner.slider(withUnit('Threshold', scan), bind('threshold'), range, {}),
      ],
    ),
    form.buttons('Smoothing', bind('smoothing'), [
      [0, 'None'],
      [10, 'Light'],
      [40, 'Strong'],
    ]),
    form.buttons('Triangles', bind('share'), [
      [1, 'All'],
      [0.5, 'Half'],
      [0.25, 'Quarter'],
      [0.1, 'Tenth'],
    ]),
    form.checkbox('Only the largest piece', bind('largest')),
    hasCuts && form.checkbox('Inside the crop and clip planes', bind('isCut')),
  ];
  return { controls, extract };
}
