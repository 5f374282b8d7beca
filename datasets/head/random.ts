/** Uniform in 0..1. */
export type Random = () => number;

/** Marsaglia's 32-bit xorshift. */
export function seededRandom(seed: number): Random {
  const state = Int32Array.of(Math.imul(seed, 0x9e3779b1));
  return () => {
    state[0] ^= state[0] << 13;
    state[0] ^= state[0] >>> 17;
    state[0] ^= state[0] << 5;
    return state[0] / 2 ** 32 + 0.5;
  };
}
