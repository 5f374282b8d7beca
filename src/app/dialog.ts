import { X } from 'lucide';
import { type Child, element, iconButton } from './dom.ts';

/** Shows a modal dialog, which leaves the page when it closes. */
export function showDialog(title: string, ...content: Child[]): HTMLDialogElement {
  const dialog = element(
    'dialog',
    { ariaLabel: title },
    element('div', { className: 'dialog-body' }, ...content),
    // After the content, so that focus starts there.
    element(
      'div',
      { className: 'dialog-title' },
      element('h2', {}, title),
      iconButton(X, 'Close', () => dialog.close()),
    ),
  );
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}
