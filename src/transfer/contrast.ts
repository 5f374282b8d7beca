import type { Profile } from '../volume/profile.ts';

const STEP = 50;

/** The HU of contrast-filled blood, if a CT has it: it makes a hump in the histogram, where bone only tails off. */
export function contrastPeak({ histogram: { min, max, counts } }: Profile): number | undefined {
  const values = Array.from({ length: 8 }, (_, index) => 175 + index * STEP);
  const heights = values.map((value) => {
    const [first, last] = [value - STEP / 2, value + STEP / 2].map((end) =>
      Math.round(((end - min) / (max - min)) * counts.length),
    );
    return counts.slice(Math.max(first, 0), last).reduce((sum, count) => sum + count, 0) / (last - first);
  });
  const humps = heights.filter(
    (height, index) => height > 1.15 * Math.min(...heights.slice(0, index)) && height > heights[index + 1],
  );
  return humps.length > 0 ? values[heights.indexOf(Math.max(...humps))] : undefined;
}
