import { once } from 'node:events';
import { type IncomingMessage, STATUS_CODES, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { type FileBytes, blobSource } from '../formats/bytes/source.ts';
import { CONTENT_SECURITY_POLICY } from './content-security-policy.ts';

interface Body {
  readonly content: FileBytes;
  /** Without one, a browser treats the content as mere bytes. */
  readonly type?: string;
}

export type Route = (isForPart: boolean) => Promise<Body>;

/** By decoded paths without their first slash. */
export type Routes = ReadonlyMap<string, Route>;

/** Any port, since a tunnel may change it. Any other name is a site that has pointed itself at this machine. */
const THIS_MACHINE = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const HEADERS = {
  'cache-control': 'no-store',
  'content-security-policy': `${CONTENT_SECURITY_POLICY}; frame-ancestors 'none'`,
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
};

export function bodyOf(content: FileBytes, type?: string): Body {
  return { content, type };
}

/** Serves the routes and nothing else, to this machine only. Returns the server's address. */
export async function listen(routes: Routes, port: number): Promise<string> {
  const server = createServer((request, response) => {
    // The file was changed while it was being sent, or the browser has left.
    answer(routes, request, response).catch(() => response.destroy());
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const bound = server.address() as AddressInfo;
  return `http://${bound.address}:${bound.port}/`;
}

async function answer(routes: Routes, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const body = await bodyOrStatus(routes, request);
  if (typeof body === 'number') {
    response
      .writeHead(body, { ...HEADERS, allow: 'GET, HEAD', 'content-type': 'text/plain' })
      .end(STATUS_CODES[body]);
    return;
  }
  const { content } = body;
  const range = rangeOf(request.headers.range, content.size);
  const sent = range ? content.slice(...range) : content;
  response.writeHead(range ? 206 : 200, {
    ...HEADERS,
    'content-length': sent.size,
    'content-type': body.type ?? 'application/octet-stream',
    'accept-ranges': 'bytes',
    ...(range && { 'content-range': `bytes ${range[0]}-${range[1] - 1}/${content.size}` }),
  });
  if (request.method === 'HEAD') response.end();
  else await pipeline(blobSource(sent).chunks(), response);
}

/** One range that holds some bytes. Anything else is answered with the whole. */
function rangeOf(header: string | undefined, size: number): [start: number, end: number] | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first && !last) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  return start < end ? [start, end] : undefined;
}

async function bodyOrStatus(
  routes: Routes,
  { headers, method, url = '' }: IncomingMessage,
): Promise<Body | number> {
  if (!THIS_MACHINE.test(headers.host ?? '')) return 403;
  if (method !== 'GET' && method !== 'HEAD') return 405;
  const path = pathOf(url);
  if (path === undefined) return 400;
  const open = routes.get(path || 'index.html');
  // A file may have been deleted since the server started.
  return open ? open(headers.range !== undefined).catch(() => 404) : 404;
}

function pathOf(target: string): string | undefined {
  try {
    return decodeURIComponent(target.replace(/^\/|\?.*/g, ''));
  } catch {
    return undefined;
  }
}
