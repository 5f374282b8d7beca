import { Copy, Download } from 'lucide';
import type { Picture } from '../../render/render-picture.ts';
import { anonymous } from '../../scene/anonymous.ts';
import type { Size } from '../../scene/layout.ts';
import type { Scene } from '../../scene/schema.ts';
import { button, element } from '../dom.ts';
import { saveFile } from '../files.ts';
import type { Workbench } from '../workbench.ts';
import { ExportDialog, type Job } from './export-dialog.ts';
import { renderSubject, withBackgroundAlpha } from './subject.ts';

const LONGEST_SIDE = 8192;

export function showPictureDialog(workbench: Workbench): void {
  const { viewer } = workbench;
  const dialog = new ExportDialog(workbench);
  const { form } = dialog;
  /** A multiple of the size on the screen, or the user's own. */
  let wanted: number | Size = 1;
  let isTransparent = false;

  function size(): Size {
    if (typeof wanted !== 'number') return wanted;
    const { width, height } = dialog.subject.size;
    const factor = Math.min(wanted, LONGEST_SIDE / Math.max(width, height));
    return { width: Math.round(width * factor), height: Math.round(height * factor) };
  }
  async function png(job: Job): Promise<Blob> {
    const { subject } = dialog;
    const stored = anonymous(viewer.scene ?? subject.scene, viewer.library.scanOf, {
      meshOf: viewer.library.meshOf,
    });
    const scene = isTransparent ? withBackgroundAlpha(subject.scene, 0) : subject.scene;
    const picture = await renderSubject(viewer, { ...subject, scene, size: size() }, job);
    job.announce('Compressing');
    return encodeInWorker(picture, stored, job.signal);
  }
  const save = (): void => dialog.run(async (job) => saveFile('voxlume.png', await png(job)));
  const copy = (): void =>
    dialog.run(async (job) => {
      // Safari takes the item only during the click, so it is given the promise.
      const pending = png(job);
      await Promise.all([pending, navigator.clipboard.write([new ClipboardItem({ 'image/png': pending })])]);
      workbench.notify({ kind: 'info', text: 'The picture is on the clipboard.' });
    });

  dialog.show(
    'Export a picture',
    [
      form.buttons<number | Size>('Size', { get: () => wanted, set: (factor) => (wanted = factor) }, [
        [1, 'Screen'],
        [2, '2×'],
        [4, '4×'],
        [Infinity, 'Largest'],
      ]),
      form.numbers<readonly number[]>(
        'Pixels',
        ['wide', 'high'],
        { get: () => [size().width, size().height], set: ([width, height]) => (wanted = { width, height }) },
        { min: 1, max: LONGEST_SIDE, step: 1 },
      ),
      form.checkbox('Transparent background', {
        get: () => isTransparent,
        set: (value) => (isTransparent = value),
      }),
    ],
    [
      element(
        'p',
        { className: 'hint' },
        'The PNG holds these settings, but no file names. Drop it here to restore them.',
      ),
      button('Copy', copy, { shape: Copy }),
      button('Save PNG', save, { shape: Download, className: 'primary', autofocus: true }),
    ],
  );
}

/** The largest picture takes many seconds to compress. */
function encodeInWorker(picture: Picture, scene: Scene, signal: AbortSignal): Promise<Blob> {
  const worker = new Worker(new URL('./png-worker.ts', import.meta.url), { type: 'module' });
  return new Promise<Blob>((resolve, reject) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', () => reject(signal.reason as Error));
    worker.onmessage = ({ data }: MessageEvent<Blob>) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(`The PNG could not be written: ${message}`));
    worker.postMessage([picture, scene], [picture.data.buffer]);
  }).finally(() => worker.terminate());
}
