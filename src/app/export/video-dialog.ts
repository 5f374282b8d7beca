import { Download } from 'lucide';
import type { Size } from '../../scene/layout.ts';
import { button } from '../dom.ts';
import { saveFile } from '../files.ts';
import type { Workbench } from '../workbench.ts';
import { ExportDialog } from './export-dialog.ts';

/** H.264 encoders commonly stop here. */
const WIDEST = 4096;

export function showVideoDialog(workbench: Workbench): void {
  const dialog = new ExportDialog(workbench);
  const { form } = dialog;
  const settings = { lines: 720, seconds: 6, framesPerSecond: 30 };
  const bind = (key: keyof typeof settings): { get(): number; set(value: number): void } => ({
    get: () => settings[key],
    set: (value) => (settings[key] = value),
  });

  /** Even, because codecs halve the resolution of colour. */
  function size(): Size {
    const { width, height } = dialog.subject.size;
    const factor = Math.min(settings.lines / height, WIDEST / width);
    const even = (side: number): number => Math.max(2 * Math.round((side * factor) / 2), 2);
    return { width: even(width), height: even(height) };
  }
  const save = (): void =>
    dialog.run(async (job) => {
      const subject = { ...dialog.subject, size: size() };
      const { recordTurntable } = await import('./turntable.ts');
      const video = await recordTurntable(workbench.viewer, subject, settings, job);
      saveFile(video.name, video);
    });

  dialog.show(
    'Export a turntable video',
    [
      form.buttons(
        'Height',
        bind('lines'),
        [240, 480, 720, 1080, 2160].map((lines) => [lines, String(lines)]),
      ),
      form.buttons(
        'Rate, fps',
        bind('framesPerSecond'),
        [12, 24, 30, 60].map((rate) => [rate, String(rate)]),
      ),
      form.slider('Seconds a turn', bind('seconds'), { min: 1, max: 30, step: 1 }),
    ],
    [button('Save video', save, { shape: Download, className: 'primary', autofocus: true })],
  );
}
