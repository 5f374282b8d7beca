import type { Workbench } from '../src/app/workbench.ts';
import type { LightSettings } from '../src/scene/schema.ts';
import { AppPage } from './app-page.ts';
import { FEEL_ROWS, dragging } from './feel.ts';
import type { Laboratory } from './laboratory.ts';
import { race } from './race.ts';
import { type Line, milliseconds, times, verdict } from './report.ts';

declare const voxlume: Workbench;

const MOST_OVER_SHADED = 2;

/** So small that its rays cost nothing beside its light. */
const TINY = 8;

/** The same page, with the light on. */
class LitPage extends AppPage {
  override async showBone(): Promise<number> {
    const target = await super.showBone();
    await this.record(() => this.page.evaluate(() => voxlume.edit((scene) => ({ ...scene, light: {} }))));
    return target;
  }

  /** The milliseconds for a finished picture with this light. It shares what it can with the one on screen. */
  timePicture(side: number, light: LightSettings, opacity = 1): Promise<number> {
    return this.page.evaluate(
      async ([side, light, opacity]) => {
        const { viewer } = voxlume;
        const scene = viewer.scene && {
          ...viewer.scene,
          light,
          layers: [{ ...viewer.scene.layers[0], opacity }],
        };
        const start = performance.now();
        await viewer.render({ width: side, height: side }, { scene });
        return performance.now() - start;
      },
      [side, light, opacity] as const,
    );
  }
}

export async function measureLight(laboratory: Laboratory, size: number): Promise<Line[]> {
  const { page, firstScripts } = await AppPage.open(laboratory);
  const app = new LitPage(page, firstScripts);
  await app.showBone();
  const [lit, shaded] = await race([
    () => app.timePicture(size, {}),
    () => app.timePicture(size, { enabled: false }),
  ]);
  // Another opacity shares no light with the picture on screen; another direction shares all but the key light.
  const [whole, key] = await race([
    (turn) => app.timePicture(TINY, {}, 0.9999 - turn / 1e5),
    (turn) => app.timePicture(TINY, { direction: [1, 1, 1 + turn / 100] }),
  ]);
  const lines: Line[] = [
    {
      Measure: `A lit frame against a shaded one, ${size} x ${size}`,
      Measured: `${milliseconds(lit)} against ${milliseconds(shaded)}, ${times(lit / shaded)}`,
      Target: `at most ${MOST_OVER_SHADED}x`,
      Result: verdict(lit <= MOST_OVER_SHADED * shaded),
    },
    { Measure: 'Building the light volume', Measured: milliseconds(whole) },
    { Measure: 'Building it again after the key light has moved', Measured: milliseconds(key) },
  ];
  for (const row of [FEEL_ROWS.orbit, FEEL_ROWS.transfer, FEEL_ROWS.refinement])
    lines.push(await row(() => Promise.resolve(app), laboratory));
  lines.push(
    await dragging(app, 'Frames while dragging the light', '.light-pad', (angle) => ({
      x: 30 * Math.sin(3 * angle),
      y: 30 * Math.cos(3 * angle),
    })),
  );
  await page.close();
  return lines;
}
