import type { InputFile } from '../../formats/reader.ts';
import { filesOfDrop } from './local-files.ts';

/** Takes files that are dropped on `zone`, which has the class "dropping" while they are over it. */
export function acceptDrops(zone: HTMLElement, take: (files: Promise<InputFile[]>) => void): void {
  const listen = (name: 'dragover' | 'drop', listener: (transfer: DataTransfer) => void): void =>
    zone.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle('dropping', name === 'dragover');
      listener(event.dataTransfer);
    });
  listen('dragover', (transfer) => (transfer.dropEffect = 'copy'));
  listen('drop', (transfer) => take(filesOfDrop(transfer)));
  // If the files are still over some part of the zone, the next dragover puts the class back.
  zone.addEventListener('dragleave', () => zone.classList.remove('dropping'));
}
