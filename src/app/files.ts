import { element } from './dom.ts';

/** The browser needs the address only until the download has begun. */
const DOWNLOAD_MILLISECONDS = 60_000;

export function saveFile(name: string, content: Blob): void {
  const href = URL.createObjectURL(content);
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

/** Empty if the user cancels. */
export function pickFiles(
  options: Partial<Pick<HTMLInputElement, 'accept' | 'multiple' | 'webkitdirectory'>> = {},
): Promise<File[]> {
  return new Promise((resolve) => {
    const input = element('input', { type: 'file', hidden: true, ...options });
    input.onchange = input.oncancel = () => {
      input.remove();
      resolve([...(input.files ?? [])]);
    };
    // Safari forgets an input that is not in the page.
    document.body.append(input);
    input.click();
  });
}
