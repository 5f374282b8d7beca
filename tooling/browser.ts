import { existsSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { installedChromiums, packagedChromium } from '../src/cli/chromium.ts';

const QUIET_FLAGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** With the first flag alone, the device is lost as soon as it draws to a canvas. */
const SOFTWARE_FLAGS = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];
const GPU_FLAGS = ['--enable-unsafe-webgpu', '--enable-gpu', '--ignore-gpu-blocklist'];

/** A headless Chromium for tests and benchmarks: the machine's own, or else the one from npm. */
export async function launchChromium(
  adapter: 'software' | 'gpu' = 'software',
  flags: readonly string[] = [],
): Promise<Browser> {
  const args = [...QUIET_FLAGS, ...(adapter === 'gpu' ? GPU_FLAGS : SOFTWARE_FLAGS), ...flags];
  const installed = installedChromiums().at(0);
  if (installed) return chromium.launch({ executablePath: installed, args });
  const packaged = await packagedChromium();
  if (!packaged)
    throw new Error('No Chromium was found. Install Chrome or Chromium, or name one in VOXLUME_CHROME.');
  return chromium.launch({
    executablePath: packaged,
    args,
    env: { ...process.env, ...bareSystemSupport(dirname(packaged)) },
  });
}

/** The package brings the libraries and fonts that a machine without a desktop lacks. */
function bareSystemSupport(folder: string): Record<string, string> {
  const LD_LIBRARY_PATH = [join(folder, 'al2023/lib'), process.env.LD_LIBRARY_PATH]
    .filter(Boolean)
    .join(delimiter);
  if (existsSync('/etc/fonts/fonts.conf')) return { LD_LIBRARY_PATH };
  const FONTCONFIG_FILE = join(folder, 'fonts.conf');
  writeFileSync(
    FONTCONFIG_FILE,
    `<fontconfig><dir>${join(folder, 'fonts')}</dir><cachedir>${join(folder, 'font-cache')}</cachedir></fontconfig>`,
  );
  return { LD_LIBRARY_PATH, FONTCONFIG_FILE };
}
