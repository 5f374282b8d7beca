import { printable } from '../formats/bytes/text.ts';

/** One line that is written over, and only on a terminal. It is cleared when `fraction` reaches 1. */
export function showProgress(text: string, fraction: number): void {
  const { stderr } = process;
  if (!stderr.isTTY) return;
  // A line that wraps could not be written over.
  const line = `${printable(text)} ${Math.floor(100 * fraction)}%`.slice(1 - (stderr.columns || 80));
  stderr.write(`\r\x1b[K${fraction < 1 ? line : ''}`);
}

export function clearProgress(): void {
  showProgress('', 1);
}
