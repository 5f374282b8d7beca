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

/** Shows a dialog whose content gives an answer. Closing it, or `signal`, rejects with an AbortError. */
export function ask<Answer>(
  title: string,
  signal: AbortSignal,
  build: (answer: (value: Answer) => void) => Child[],
): Promise<Answer> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const dialog = showDialog(
      title,
      ...build((value) => {
        resolve(value);
        dialog.close();
      }),
    );
    dialog.addEventListener('close', () => reject(new DOMException('Cancelled.', 'AbortError')));
    signal.addEventListener('abort', () => dialog.close());
  });
}

export function closeDialogs(): void {
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
}

/** A dialog's last row. */
export function actions(...buttons: Child[]): HTMLElement {
  return element('div', { className: 'actions' }, ...buttons);
}
