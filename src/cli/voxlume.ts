#!/usr/bin/env node
import { version } from '../../package.json';
import { printable } from '../formats/bytes/text.ts';
import { UsageError } from './usage-error.ts';

interface Command {
  readonly usage: string;
  readonly summary: string;
  /** `help` describes the command's flags. */
  load(): Promise<{ run: (args: string[]) => Promise<void>; help: string }>;
}

/** What the program does when it is given no command's name. */
const SERVE: Command = {
  usage: '[PATH...] [--port N] [--no-open]',
  summary: 'Serve the page on 127.0.0.1 with these files, folders or this scene open, and print its address.',
  load: () => import('./serve.ts').then(({ serve, SERVE_HELP }) => ({ run: serve, help: SERVE_HELP })),
};

const COMMANDS: Readonly<Record<string, Command>> = {
  info: {
    usage: 'info PATH [--json] [--probe=R,A,S]... [--probe-index=I,J,K]...',
    summary: 'Describe a volume: its size, geometry and values.',
    load: () => import('./info.ts').then(({ info, INFO_HELP }) => ({ run: info, help: INFO_HELP })),
  },
  render: {
    usage:
      'render PATH|SCENE.json... -o OUT.png [--size WxH] [--mode M[,M...]] [--preset P] [--turntable N] [--json]',
    summary: 'Draw the finished picture of a volume or a scene.',
    load: () => import('./render.ts').then(({ render, RENDER_HELP }) => ({ run: render, help: RENDER_HELP })),
  },
  mesh: {
    usage: 'mesh PATH|SCENE.json -o OUT.stl (--threshold V | --label N) [--space lps]',
    summary: 'Write the surface of a threshold or of labels as STL, PLY or GLB.',
    load: () => import('./mesh.ts').then(({ mesh, MESH_HELP }) => ({ run: mesh, help: MESH_HELP })),
  },
};

const OTHER_USES = [
  ...Object.values(COMMANDS).map(({ usage, summary }) => `  voxlume ${usage}\n      ${summary}`),
  '  voxlume COMMAND --help',
  '  voxlume --version',
].join('\n');

const isHelpFlag = (arg: string): boolean => arg === '--help' || arg === '-h';

async function dispatch(args: string[]): Promise<void> {
  const [name, ...rest] = args;
  if (name === '--version' || name === '-v') console.log(version);
  else if (Object.hasOwn(COMMANDS, name)) await runCommand(COMMANDS[name], rest);
  else await runCommand(SERVE, args, `\n\nCommands:\n${OTHER_USES}`);
}

async function runCommand(command: Command, args: string[], furtherHelp = ''): Promise<void> {
  const { run, help } = await command.load();
  if (!args.some(isHelpFlag)) return run(args);
  console.log(`Usage: voxlume ${command.usage}\n\n${command.summary}\n\n${help}${furtherHelp}`);
}

function isUsageError(error: unknown): boolean {
  return (
    error instanceof UsageError || String((error as NodeJS.ErrnoException).code).startsWith('ERR_PARSE_ARGS')
  );
}

try {
  await dispatch(process.argv.slice(2));
} catch (error) {
  const message = printable(error instanceof Error ? error.message : String(error));
  const wrongUsage = isUsageError(error);
  console.error(`voxlume: ${message}${wrongUsage ? ' (See "voxlume --help".)' : ''}`);
  process.exitCode = wrongUsage ? 2 : 1;
}
