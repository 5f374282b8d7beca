/** One line of a table, by column heading. */
export type Line = Readonly<Record<string, string>>;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

export const milliseconds = (time: number): string => `${time.toFixed(time < 20 ? 1 : 0)} ms`;
export const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 2 : 1)}x`;
export const decibels = (psnr: number): string => (psnr === Infinity ? 'identical' : `${psnr.toFixed(1)} dB`);
export const verdict = (isMet: boolean): string => (isMet ? 'met' : '**missed**');

/** Prints nothing when there are no lines. */
export function printTable(title: string, lines: readonly Line[]): void {
  if (lines.length === 0) return;
  const headings = [...new Set(lines.flatMap((line) => Object.keys(line)))];
  const rows = [headings, ...lines.map((line) => headings.map((name) => (name in line ? line[name] : '')))];
  const widths = headings.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const rule = widths.map((width) => '-'.repeat(width));
  console.log(`\n## ${title}\n`);
  for (const row of rows.toSpliced(1, 0, rule))
    console.log(`| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`);
}
