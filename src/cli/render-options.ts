import { parseArgs } from 'node:util';
import type { Size } from '../scene/layout.ts';
import { LIGHT_LOOK_NAMES } from '../scene/light-looks.ts';
import { VIEW_MODES, type ViewMode } from '../scene/mode-names.ts';
import { MOST_VIEWS } from '../scene/schema.ts';
import { MEBIBYTE } from '../viewer/budget.ts';
import { INPUT_HELP, INPUT_OPTIONS, type InputFlags } from './input-options.ts';
import { UsageError } from './usage-error.ts';

export const RENDER_HELP = `  -o, --output FILE      The PNG to write. With several inputs, a folder for them.
  --size WxH             Of each view. Default 1024x1024.
  --mode M[,M...]        One view for each, side by side: ${VIEW_MODES.join(', ')}.
  --preset P             A preset's name, a transfer-function file, or FILE#NAME.
  --light LOOK           Shadows and occlusion: ${LIGHT_LOOK_NAMES.join(', ')}.
  --labels PATH          A label map for the first layer.
  --turntable N          N pictures around the up axis: OUT-000.png onwards.
  --memory MIB           The most that voxels may take. Larger scans are reduced. Default 2048.
  --json                 Print the adapter, and each picture's file and time.
${INPUT_HELP}`;

export interface RenderOptions {
  readonly inputs: readonly string[];
  readonly output: string;
  readonly size: Size;
  readonly modes?: readonly ViewMode[];
  readonly preset?: string;
  readonly light?: (typeof LIGHT_LOOK_NAMES)[number];
  readonly labels?: string;
  readonly turntable?: number;
  /** In bytes. */
  readonly memory?: number;
  readonly json: boolean;
  readonly inputFlags: InputFlags;
}

const LARGEST_SIDE = 8192;

export function parseRenderOptions(args: string[]): RenderOptions {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      ...INPUT_OPTIONS,
      output: { type: 'string', short: 'o' },
      size: { type: 'string', default: '1024x1024' },
      mode: { type: 'string' },
      preset: { type: 'string' },
      light: { type: 'string' },
      labels: { type: 'string' },
      turntable: { type: 'string' },
      memory: { type: 'string' },
      json: { type: 'boolean', default: false },
    },
  });
  const { output, size, mode, preset, light, labels, turntable, memory, json, ...inputFlags } = values;
  if (positionals.length === 0) throw new UsageError('"voxlume render" needs a file, a folder or a scene.');
  if (!output) throw new UsageError('"voxlume render" needs -o OUT.png.');
  if (positionals.length > 1 === /\.png$/i.test(output)) {
    throw new UsageError(
      positionals.length > 1 ? 'With several inputs, -o names a folder.' : '-o must name a .png file.',
    );
  }
  if (turntable !== undefined && !/^[1-9]\d{0,3}$/.test(turntable)) {
    throw new UsageError(`--turntable takes a whole number from 1 to 9999, not "${turntable}".`);
  }
  if (memory !== undefined && !/^[1-9]\d{0,6}$/.test(memory))
    throw new UsageError(`--memory takes a whole number of MiB, such as 4096, not "${memory}".`);
  return {
    inputs: positionals,
    output,
    size: parseSize(size),
    modes: mode === undefined ? undefined : parseModes(mode),
    preset,
    light: light === undefined ? undefined : parseLight(light),
    labels,
    turntable: turntable === undefined ? undefined : Number(turntable),
    memory: memory === undefined ? undefined : Number(memory) * MEBIBYTE,
    json,
    inputFlags,
  };
}

function parseSize(text: string): Size {
  const [width, height] = (/^(\d+)[x×](\d+)$/i.exec(text) ?? []).slice(1).map(Number);
  if ([width, height].every((side) => side >= 1 && side <= LARGEST_SIDE)) return { width, height };
  throw new UsageError(`--size takes a size like 800x600, up to ${LARGEST_SIDE} a side, not "${text}".`);
}

function parseLight(text: string): RenderOptions['light'] {
  const look = LIGHT_LOOK_NAMES.find((known) => known === text);
  if (!look) throw new UsageError(`--light takes ${LIGHT_LOOK_NAMES.join(', ')}; not "${text}".`);
  return look;
}

function parseModes(text: string): ViewMode[] {
  const names = text.split(',');
  if (names.length > MOST_VIEWS) throw new UsageError(`--mode takes at most ${MOST_VIEWS} modes.`);
  return names.map((name) => {
    const mode = VIEW_MODES.find((known) => known === name.trim());
    if (!mode) throw new UsageError(`--mode takes ${VIEW_MODES.join(', ')}; not "${name}".`);
    return mode;
  });
}
