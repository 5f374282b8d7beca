import { expect, test } from 'vitest';
import { packStructs } from '../../src/gpu/type-layout.ts';

/** struct { count: u32, position: vec3f, parts: array<struct { weight: f32 }, 2> }, padded as in a uniform. */
const LAYOUT = {
  size: 64,
  members: {
    count: { offset: 0, type: 'u32' },
    position: { offset: 16, type: 'f32' },
    parts: {
      offset: 32,
      type: { stride: 16, element: { size: 4, members: { weight: { offset: 0, type: 'f32' } } } },
    },
  },
} as const;

test('members, vectors and arrays land at their offsets, and the rest is zero', () => {
  const bytes = packStructs(LAYOUT, [
    { count: undefined },
    { count: 0xffffffff, position: [1, 2, 3], parts: [{ weight: 4 }, { weight: 5 }] },
  ]);
  expect([...new Uint32Array(bytes, 0, 17)]).toEqual([...Array(16).fill(0), 0xffffffff]);
  expect([...new Float32Array(bytes, 68)]).toEqual([0, 0, 0, 1, 2, 3, 0, 4, 0, 0, 0, 5, 0, 0, 0]);
});

test('floats too large for a shader become huge finite ones', () => {
  const floats = new Float32Array(packStructs(LAYOUT, [{ position: [Infinity, -Infinity, 1e300] }]), 16, 3);
  expect([...floats]).toEqual([3e38, -3e38, 3e38].map(Math.fround));
});

test('an empty list still has room for one struct', () =>
  expect(packStructs(LAYOUT, []).byteLength).toBe(64));

test('a member that the shader lacks is an error', () => {
  expect(() => packStructs(LAYOUT, [{ parts: [{ wieght: 1 }] }])).toThrow('no member "wieght"');
});
