import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { workDone } from '../../src/gpu/waiting.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
});

/** Its work takes 10 ms, which it notices at a submission or after 100 ms. */
function inattentiveDevice() {
  const start = Date.now();
  let finish;
  const submit = vi.fn(() => Date.now() - start >= 10 && finish());
  const onSubmittedWorkDone = () => new Promise((resolve) => setTimeout((finish = resolve), 100));
  return { queue: { submit, onSubmittedWorkDone } };
}

test('Firefox is made to notice finished work, and is then left idle', async () => {
  vi.stubGlobal('navigator', { userAgent: 'Mozilla/5.0 (X11; rv:153.0) Gecko/20100101 Firefox/153.0' });
  const device = inattentiveDevice();
  const onDone = vi.fn();
  void workDone(device as never).then(onDone);
  await vi.advanceTimersByTimeAsync(15);
  expect(onDone).toHaveBeenCalled();
  device.queue.submit.mockClear();
  await vi.advanceTimersByTimeAsync(200);
  expect(device.queue.submit).not.toHaveBeenCalled();
});

test('other browsers get no empty submissions', async () => {
  vi.stubGlobal('navigator', {
    userAgent: 'Mozilla/5.0 (X11) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/143.0',
  });
  const device = inattentiveDevice();
  await Promise.all([workDone(device as never), vi.advanceTimersByTimeAsync(100)]);
  expect(device.queue.submit).not.toHaveBeenCalled();
});
