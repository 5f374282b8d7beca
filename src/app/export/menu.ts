import { Box, type IconNode, Image, Link, Save, Share, Video } from 'lucide';
import { type MenuItem, menuButton } from '../menu.ts';
import type { Workbench } from '../workbench.ts';

type Command = (workbench: Workbench) => void | Promise<void>;

/** Each command is loaded when it is chosen. */
export function exportMenu(workbench: Workbench): HTMLElement {
  const item = (label: string, shape: IconNode, load: () => Promise<Command>): MenuItem => ({
    label,
    shape,
    run: () =>
      void load()
        .then((command) => command(workbench))
        .catch((error: unknown) => workbench.report(error)),
  });
  return menuButton('Export', { shape: Share, className: 'primary' }, () => [
    item('Picture…', Image, async () => (await import('./picture-dialog.ts')).showPictureDialog),
    item('Turntable video…', Video, async () => (await import('./video-dialog.ts')).showVideoDialog),
    item('Surface…', Box, async () => (await import('./mesh-dialog.ts')).showMeshDialog),
    item('Save scene', Save, async () => (await import('../keeping/share.ts')).saveScene),
    item('Link…', Link, async () => (await import('../keeping/share.ts')).showLink),
  ]);
}
