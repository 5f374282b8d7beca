import { InputError } from '../../volume/input-error.ts';
import type { Attributes } from './attributes.ts';
import type { Keyword } from './tags.ts';

/** Finds a frame's attributes, whether the file is classic or keeps them in functional groups. */
export interface FrameAttributes {
  readonly file: Attributes;
  readonly index: number;
  /** The data set that holds a functional group's attributes: the frame's own, the shared one or the file. */
  group(sequence: Keyword): Attributes;
}

export function framesOf(file: Attributes, frameCount: number): FrameAttributes[] {
  const shared = file.item('SharedFunctionalGroupsSequence');
  const perFrame = file.items('PerFrameFunctionalGroupsSequence');
  if (perFrame.length > 0 && perFrame.length !== frameCount) {
    throw new InputError(`Its header claims ${frameCount} frames but describes ${perFrame.length}.`);
  }
  return Array.from({ length: frameCount }, (_, index) => ({
    file,
    index,
    group: (sequence) => perFrame.at(index)?.item(sequence) ?? shared?.item(sequence) ?? file,
  }));
}
