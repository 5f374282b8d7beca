import { File, Folder, Library } from 'lucide';
import { closeDialogs } from './dialog.ts';
import { button, element } from './dom.ts';
import { Notices } from './notices.ts';
import type { OpenCommands } from './opening/commands.ts';
import { acceptDrops } from './opening/drop-zone.ts';
import { DISCLAIMER } from './wording.ts';

/** What the stage shows about opening: progress, notices, and an invitation while there is no scan. */
export function mountStatus(commands: OpenCommands, stage: HTMLElement): void {
  const { opener } = commands;
  const { workbench } = opener;
  const notices = new Notices();
  const invitation = element(
    'div',
    { className: 'message', hidden: true },
    element('h2', {}, 'Drop a scan here'),
    element('p', {}, 'DICOM, NIfTI, NRRD, MetaImage, MGH, VTK, TIFF, OME-Zarr or raw voxels.'),
    element(
      'div',
      { className: 'choices' },
      button('Open files…', () => void commands.pick('files'), { shape: File, className: 'primary' }),
      button('Open a folder…', () => void commands.pick('folder'), { shape: Folder }),
      button('Try a sample…', () => commands.pickSample(), { shape: Library }),
    ),
    element('p', { className: 'hint' }, DISCLAIMER),
  );
  stage.append(invitation, opener.progress.element, notices.element);
  workbench.on('notice', (notice) => notices.show(notice));
  opener.on('busy', (isBusy) => {
    const { dataset } = document.body;
    if (dataset.state !== 'failed') dataset.state = isBusy ? 'opening' : 'ready';

    invitation.hidden = isBusy || workbench.viewer.scene !== undefined;
    if (!isBusy) return;
    notices.clear();
    closeDialogs();
  });
  acceptDrops(document.body, (files) => void commands.files(files));
}
