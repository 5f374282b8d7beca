import { afterAll, expect, test } from 'vitest';
import { newPage, site } from '../support/page.ts';
import { serveVirtualZarr } from '../support/virtual-zarr.ts';

const store = await serveVirtualZarr({ side: 16, chunk: 8 });
afterAll(() => store.close());

async function messageFor(url: string) {
  const page = await newPage();
  await page.route(`${new URL(url).origin}/**`, (route) => route.continue());
  await page.goto(`${site}?url=${encodeURIComponent(url)}`);
  return page
    .getByRole('alert')
    .filter({ hasText: '.zarr' })
    .innerText()
    .finally(() => page.close());
}

test('a store that refuses other sites is told from one that is not there', async () => {
  expect(await messageFor(store.url().replace('flake', 'other'))).toContain('other.zarr was not found (404)');
  store.faults.refusesCrossOrigin = true;
  expect(await messageFor(store.url())).toContain(
    'flake.zarr is on a server that does not let other sites read it',
  );
});
