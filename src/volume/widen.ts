import { censusOf } from './label-census.ts';
import type { Profile } from './profile.ts';
import type { Scan } from './scan.ts';

/** Each label becomes an object with a table of its own. */
const MOST_LABELS_TAKEN_UP = 1024;

/**
 * Reducing loses extreme values and small labels. Gives the scan with those that finer parts of its source
 * have, so that no default clips or hides them. It is the same object if they have nothing new.
 */
export function widenedScan(scan: Scan, parts: readonly Scan[], asLabels: boolean): Scan {
  return parts.reduce((known, part) => {
    const profiles = known.profiles.map((profile, index) => widenedProfile(profile, part.profiles[index]));
    const colorProfile = known.colorProfile && widenedProfile(known.colorProfile, part.colorProfile);
    const { finerLabels = [] } = known;
    const more = asLabels
      ? labelsLacking(known, part).slice(0, MOST_LABELS_TAKEN_UP - finerLabels.length)
      : [];
    const isSame =
      more.length === 0 &&
      colorProfile === known.colorProfile &&
      profiles.every((profile, index) => profile === known.profiles[index]);
    return isSame ? known : { ...known, profiles, colorProfile, finerLabels: [...finerLabels, ...more] };
  }, scan);
}

/** The labels of a part that the scan does not know of. */
export function labelsLacking({ volume, finerLabels }: Scan, part: Scan): number[] {
  const [{ indexOf }, finer] = [censusOf(volume), new Set(finerLabels)];
  const labels = new Set([...censusOf(part.volume).labels, ...(part.finerLabels ?? [])]);
  return [...labels].filter((label) => !indexOf.has(label) && !finer.has(label));
}

function widenedProfile(profile: Profile, part?: Profile): Profile {
  // Such a part is all padding or NaN.
  if (!part?.foregroundShare) return profile;
  const ends = {
    min: Math.min(profile.min, part.min),
    max: Math.max(profile.max, part.max),
    // The `low` of a constant part lies below its one value.
    low: Math.min(profile.low, Math.max(part.low, part.min)),
    high: Math.max(profile.high, part.high),
  };
  const isSame = (['min', 'max', 'low', 'high'] as const).every((end) => ends[end] === profile[end]);
  return isSame ? profile : { ...profile, ...ends };
}
