import { adapterEnvironment } from '../../src/cli/dawn.ts';

/** Runs before the test processes start, so that they inherit the way to an adapter. Fails if there is none. */
export async function setup() {
  Object.assign(process.env, await adapterEnvironment());
}
