import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS, QualityGovernor } from '../../src/render/quality-governor.ts';
import { forAll, real } from '../support/arbitraries.ts';

const FINISHED = { imageDistance: 1, distance: 0.5 };
const TARGET = 1000 / 30;

const levels = fc.integer({ min: 0, max: 16 });
/** Of a finished frame, in ms: from 1 to 8 s. */
const costs = real(0, 13).map((exponent) => 2 ** exponent);

/** Frames on a GPU whose time goes with the number of samples, each times its entry of `noise`. */
const simulate = (governor, cost, noise) =>
  noise.map((factor) => {
    const quality = governor.qualityFor(FINISHED);
    const time = (factor * cost * FINISHED.distance) / (quality.distance * quality.imageDistance ** 2);
    governor.record(time);
    return { ...quality, time };
  });
const steady = (frames) => Array(frames).fill(1);
const changesIn = (frames) =>
  frames
    .slice(1)
    .filter(
      ({ distance, imageDistance }, at) =>
        distance !== frames[at].distance || imageDistance !== frames[at].imageDistance,
    ).length;

test('it reaches the target within five frames, from any start, and stays there', () =>
  forAll([levels, costs], (level, cost) => {
    const frames = simulate(new QualityGovernor(level), cost, steady(40)).slice(4);
    expect(Math.max(...frames.map(({ time }) => time))).toBeLessThanOrEqual(TARGET);
  }));

test('it is no coarser than it need be', () =>
  forAll([levels, costs], (level, cost) => {
    const { time } = simulate(new QualityGovernor(level), cost, steady(20)).at(-1);
    expect(time).toBeGreaterThanOrEqual(Math.min(cost, TARGET / 2));
  }));

test('it follows a change of load within five frames', () =>
  forAll([costs, costs], (before, after) => {
    const governor = new QualityGovernor(6);
    simulate(governor, before, steady(20));
    expect(simulate(governor, after, steady(5)).at(-1).time).toBeLessThanOrEqual(TARGET);
  }));

test('it does not flicker when frame times vary by 15%', () =>
  forAll(
    [levels, costs, fc.array(real(0.85, 1.15), { minLength: 200, maxLength: 200 })],
    (level, cost, noise) => {
      expect(changesIn(simulate(new QualityGovernor(level), cost, noise).slice(20))).toBeLessThanOrEqual(2);
    },
  ));

test('one slow frame changes nothing', () => {
  const governor = new QualityGovernor(0);
  simulate(governor, 400, steady(20));
  expect(changesIn(simulate(governor, 400, [1, 1.8, ...steady(10)]))).toBe(0);
});

test("it keeps to the user's limits, and uses them up on a GPU that is far too slow", () =>
  forAll([real(1, 16), real(1, 6), fc.array(costs)], (maxImageDistance, maxStepFactor, noise) => {
    const governor = new QualityGovernor(8);
    governor.limits = { ...DEFAULT_LIMITS, maxImageDistance, maxStepFactor };
    const frames = simulate(governor, 1, [...noise, 1e9, 1e9, 1e9]);
    for (const { imageDistance, distance } of frames) {
      expect(imageDistance >= 1 && imageDistance <= maxImageDistance).toBe(true);
      expect(distance >= 0.5 && distance <= 0.5 * maxStepFactor).toBe(true);
    }
    expect(frames.at(-1)).toMatchObject({ imageDistance: maxImageDistance, distance: 0.5 * maxStepFactor });
  }));

test("it aims at the user's frame rate", () => {
  const governor = new QualityGovernor(0);
  governor.limits = { ...DEFAULT_LIMITS, framesPerSecond: 10 };
  const { time } = simulate(governor, 2000, steady(20)).at(-1);
  expect(time).toBeGreaterThan(50);
  expect(time).toBeLessThanOrEqual(100);
});
