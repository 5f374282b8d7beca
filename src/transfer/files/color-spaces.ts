import { convertHsvToRgb, convertLab65ToRgb, convertRgbToHsv, convertRgbToLab65 } from 'culori/fn';
import { type Vec3, length, mapVec3 } from '../../volume/geometry.ts';
import { between } from '../look.ts';

/** The colour a share of the way from one to the other. */
export type Blend = (from: Vec3, to: Vec3, share: number) => Vec3;

export const blendStraight: Blend = (from, to, share) =>
  mapVec3((axis) => between(from[axis], to[axis], share));

function labOf([r, g, b]: Vec3): Vec3 {
  const lab = convertRgbToLab65({ r, g, b });
  return [lab.l, lab.a, lab.b];
}

/** A colour that is too bright for the screen is dimmed, which keeps its hue. */
function rgbOfLab([l, a, b]: Vec3): Vec3 {
  const rgb = convertLab65ToRgb({ l, a, b });
  const primaries = [rgb.r, rgb.g, rgb.b];
  return mapVec3((primary) => Math.max(primaries[primary], 0) / Math.max(1, ...primaries));
}

export const blendLab: Blend = (from, to, share) => rgbOfLab(blendStraight(labOf(from), labOf(to), share));

function hsvOf([r, g, b]: Vec3): Vec3 {
  const { h = 0, s, v } = convertRgbToHsv({ r, g, b });
  return [h, s, v];
}

/** With `wraps`, hue takes the shorter way round. */
export function hsvBlend(wraps: boolean): Blend {
  return (from, to, share) => {
    const [start, end] = [hsvOf(from), hsvOf(to)];
    const turn = wraps && Math.abs(end[0] - start[0]) > 180 ? 360 * Math.sign(start[0] - end[0]) : 0;
    const [h, s, v] = blendStraight(start, [end[0] + turn, end[1], end[2]], share);
    const { r, g, b } = convertHsvToRgb({ h, s, v });
    return [r, g, b];
  };
}

/** Below this saturation, in radians, a colour has no hue to speak of. */
const GREY = 0.05;
const LEAST_WHITE = 88;

/** Lab in polar form: magnitude, saturation and hue. */
function mshOf(color: Vec3): Vec3 {
  const lab = labOf(color);
  const magnitude = length(lab);
  const saturation = magnitude > 0.001 ? Math.acos(Math.min(lab[0] / magnitude, 1)) : 0;
  return [magnitude, saturation, saturation > 0.001 ? Math.atan2(lab[2], lab[1]) : 0];
}

/** The hue at which to leave a grey, so that the way to a saturated colour looks even. */
function hueForGrey([magnitude, saturation, hue]: Vec3, greyMagnitude: number): number {
  if (magnitude >= greyMagnitude - 0.1) return hue;
  const spin =
    (saturation * Math.sqrt(greyMagnitude ** 2 - magnitude ** 2)) / (magnitude * Math.sin(saturation));
  return hue > -0.3 * Math.PI ? hue + spin : hue - spin;
}

/** Moreland 2009, "Diverging color maps for scientific visualization": distinct hues meet in white. */
export function blendDiverging(from: Vec3, to: Vec3, share: number): Vec3 {
  let [start, end, along] = [mshOf(from), mshOf(to), share];
  const hueApart = Math.acos(Math.cos(start[2] - end[2]));
  if (start[1] > GREY && end[1] > GREY && hueApart > 0.33 * Math.PI) {
    const white: Vec3 = [Math.max(start[0], end[0], LEAST_WHITE), 0, 0];
    [start, end, along] = share < 0.5 ? [start, white, 2 * share] : [white, end, 2 * share - 1];
  }
  if (start[1] < GREY && end[1] > GREY) start = [start[0], start[1], hueForGrey(end, start[0])];
  else if (end[1] < GREY && start[1] > GREY) end = [end[0], end[1], hueForGrey(start, end[0])];
  // The short way round: the long one would put a stripe of false colour into viridis.
  const turn = 2 * Math.PI * Math.round((start[2] - end[2]) / (2 * Math.PI));
  const [magnitude, saturation, hue] = blendStraight(start, [end[0], end[1], end[2] + turn], along);
  const chroma = magnitude * Math.sin(saturation);
  return rgbOfLab([magnitude * Math.cos(saturation), chroma * Math.cos(hue), chroma * Math.sin(hue)]);
}
