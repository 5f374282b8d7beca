import { viewOf } from '../../formats/bytes/source.ts';
import { byteString, parseNumber, quoted } from '../../formats/bytes/text.ts';
import { cutShortError } from '../../formats/errors.ts';
import { formatBytes } from '../../formats/limits.ts';
import type { Mesh } from '../../volume/mesh.ts';
import { Growing } from '../arrays.ts';
import { PLAIN_COLOR } from '../join.ts';
import { STL } from '../layouts.ts';
import { spaceMarkedIn } from '../space.ts';
import { trianglesOfPolygon } from './faces.ts';
import { welded } from './weld.ts';
import { Words } from './words.ts';

const FLAG = 0x8000;

export function readBinaryStl(bytes: Uint8Array): Mesh {
  if (bytes.length < STL.start) throw cutShortError('its header');
  const view = viewOf(bytes);
  const room = (bytes.length - STL.start) / STL.triangleBytes;
  // A program that streams its output cannot go back to fill in the count.
  const count = view.getUint32(STL.headerBytes, true) || (Number.isInteger(room) ? room : 0);
  if (count > room) throw cutShortError(`its ${count} triangles`);

  const corners = new Float32Array(9 * count);
  const spareWords = new Uint16Array(count);
  for (let triangle = 0, at = STL.start; triangle < count; triangle++, at += STL.triangleBytes) {
    for (let part = 0; part < 9; part++)
      corners[9 * triangle + part] = view.getFloat32(at + 12 + 4 * part, true);
    spareWords[triangle] = view.getUint16(at + 48, true);
  }
  const header = bytes.subarray(0, STL.headerBytes);
  const surplus = bytes.length - STL.start - count * STL.triangleBytes;
  return {
    ...welded(corners, colorsOf(spareWords, header)),
    space: spaceMarkedIn(byteString(header)),
    warnings:
      surplus < STL.triangleBytes
        ? []
        : [`The ${formatBytes(surplus)} after the ${count} triangles that its header counts were left out.`],
  };
}

/**
 * The spare word may hold five bits of each colour. Materialise writes "COLOR=" and a default in the header, puts red
 * lowest, and flags the triangles with no colour of their own. VisCAM puts blue lowest, and flags those with one.
 */
function colorsOf(words: Uint16Array, header: Uint8Array): Uint32Array | undefined {
  const mark = byteString(header).search(/COLOR=[^]{4}/);
  const isMaterialise = mark >= 0;
  if (!words.some((word) => (isMaterialise ? word : word & FLAG))) return undefined;
  const usual = isMaterialise ? header.subarray(mark + 'COLOR='.length) : PLAIN_COLOR;
  const colors = new Uint8Array(4 * words.length).fill(255);
  words.forEach((word, triangle) => {
    const hasOwn = word < FLAG === isMaterialise;
    for (let channel = 0; channel < 3; channel++) {
      const level = (word >> (5 * (isMaterialise ? channel : 2 - channel))) & 31;
      colors[4 * triangle + channel] = hasOwn ? Math.round((255 * level) / 31) : usual[channel];
    }
  });
  return new Uint32Array(colors.buffer);
}

export function readTextStl(bytes: Uint8Array): Mesh {
  const words = new Words(bytes);
  // A solid's name may be any words.
  const skipName = (): string => words.skipPast(/\bfacet\s+normal\b/i);
  const space = spaceMarkedIn(skipName());
  const corners = new Growing(Float32Array);
  let loop: number[] = [];
  let last = 'solid';
  for (let word = words.next(); word !== undefined; word = words.next()) {
    last = word.toLowerCase();
    if (last === 'vertex') {
      for (let axis = 0; axis < 3; axis++) loop.push(words.number('a triangle'));
    } else if (last === 'endloop') {
      if (loop.length < 9) throw words.error('ends a facet that has fewer than three corners.');
      const polygon = Array.from({ length: loop.length / 3 }, (_, corner) => corner);
      for (const corner of trianglesOfPolygon(polygon, loop))
        for (let axis = 0; axis < 3; axis++) corners.push(loop[3 * corner + axis]);
      loop = [];
    } else if (loop.length > 0) {
      throw words.error(`has ${quoted(word)} where "vertex" or "endloop" should be.`);
    } else if (last === 'endsolid' || last === 'solid') {
      skipName();
    } else if (!/^(facet|normal|outer|loop|endfacet)$/.test(last) && !isPartOfNormal(word)) {
      throw words.error(`has ${quoted(word)}, which is no word of an STL file.`);
    }
  }
  if (!['solid', 'endfacet', 'endsolid'].includes(last)) throw cutShortError('a triangle');
  const warnings = last === 'endfacet' ? ['It does not end with "endsolid", so it may be cut short.'] : [];
  return { ...welded(corners.values()), space, warnings };
}

/** Normals are not used, so any number will do. */
function isPartOfNormal(word: string): boolean {
  return /\d/.test(word) || parseNumber(word) !== undefined;
}
