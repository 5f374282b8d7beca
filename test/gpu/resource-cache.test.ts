import { setImmediate as settle } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { ResourceCache } from '../../src/gpu/resource-cache.ts';

const resource = () => ({ destroy: vi.fn() });

test('objects in a key count by identity', async () => {
  const lease = new ResourceCache().lease();
  const scan = {};
  const [first, same, other] = await Promise.all(
    [scan, scan, {}].map((part) => lease.get(['voxels', part], resource)),
  );
  expect(same).toBe(first);
  expect(other).not.toBe(first);
});

test('a resource is made once, and destroyed once, with the last lease on it', async () => {
  const step = fc.tuple(fc.nat(2), fc.constantFrom('a', 'b', 'c', 'release'));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30, size: 'max' }), async (steps) => {
    const cache = new ResourceCache();
    const holders = [0, 1, 2].map(() => ({ lease: cache.lease(), held: new Map() }));
    const made = new Set<ReturnType<typeof resource>>();
    for (const [index, key] of steps) {
      const { lease, held } = holders[index];
      if (key === 'release') {
        lease.release();
        held.clear();
      } else {
        const shared = holders.find((holder) => holder.held.has(key))?.held.get(key);
        held.set(key, await lease.get([key], resource));
        if (shared) expect(held.get(key)).toBe(shared);
        made.add(held.get(key));
      }
      await settle();
      const live = holders.flatMap((holder) => [...holder.held.values()]);
      for (const one of made) expect(one.destroy).toHaveBeenCalledTimes(live.includes(one) ? 0 : 1);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test('a resource that is released while it is being made is still destroyed', async () => {
  const lease = new ResourceCache().lease();
  const pending = lease.get(['slow'], () => settle(resource()));
  lease.release();
  const { destroy } = await pending;
  await settle();
  expect(destroy).toHaveBeenCalledOnce();
});

test('a failure is reported, and not remembered past its lease', async () => {
  const cache = new ResourceCache();
  const lease = cache.lease();
  await expect(lease.get(['large'], () => Promise.reject(new Error('No memory')))).rejects.toThrow(
    'No memory',
  );
  lease.release();
  await expect(cache.lease().get(['large'], resource)).resolves.toHaveProperty('destroy');
});
