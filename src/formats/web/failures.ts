import { InputError } from '../../volume/input-error.ts';
import { isServed } from './addresses.ts';

/** An answer with no file in it. Stores that forbid listing answer 403 for a file that they lack. */
export class NotThere extends InputError {
  readonly status: number;

  constructor(message: string, status: number) {
    super(message);
    this.status = status;
  }
}

/** A failure that may be over in a moment. */
export class Passing extends InputError {
  /** The milliseconds that the server asked to be left alone. */
  readonly wait: number;

  constructor(message: string, wait = 0) {
    super(message);
    this.wait = wait;
  }
}

/** No answer at all, or one that the browser keeps from the page. */
export class Unanswered extends Passing {}

export class CrossOriginRefusal extends InputError {}

const OPEN_LOCALLY = 'Download the file and open it from your computer.';

/** Without the query, which may hold a token. */
export function shown(address: URL): string {
  return isServed(address) ? address.origin + address.pathname : 'The linked file';
}

export function refusalOf(address: URL, { status, headers }: Response): InputError {
  const name = shown(address);
  if (status === 404 || status === 410)
    return new NotThere(`${name} was not found (${status}). Check the address.`, status);
  if (status === 401 || status === 403) {
    const message = `${name} needs a sign-in or permission (${status}). ${address.search ? 'The link may have expired.' : OPEN_LOCALLY}`;
    return status === 403 ? new NotThere(message, status) : new InputError(message);
  }
  const message = `${name} could not be fetched: the server answered ${status}.`;
  const mayPass = status === 408 || status === 429 || (status >= 500 && status !== 501);
  return mayPass ? new Passing(`${message} Try again later.`, waitIn(headers)) : new InputError(message);
}

/** Retry-After holds seconds or a date. */
function waitIn(headers: Headers): number {
  const text = headers.get('retry-after') ?? '';
  return (/^\d+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - Date.now()) || 0;
}

export function webPageError(address: URL): NotThere {
  const message = `${shown(address)} is a web page, not a scan. Use the link that downloads the file itself.`;
  return new NotThere(message, 200);
}

/**
 * A browser tells a page nothing about why a request failed. But a request whose answer the page does not ask to
 * read is free of CORS, so if that one succeeds, the server is there and CORS is the cause.
 */
export async function explainSilence(
  address: URL,
  hasAnswered: boolean,
  signal: AbortSignal,
): Promise<InputError> {
  const name = shown(address);
  const isCrossOrigin = 'location' in globalThis && address.origin !== location.origin;
  const isThere =
    isCrossOrigin &&
    (await fetch(address, { method: 'HEAD', mode: 'no-cors', cache: 'no-store', signal }).catch(() => false));
  if (isThere) {
    return new CrossOriginRefusal(
      hasAnswered
        ? `${name} is kept from this page by its server (CORS), though other files there are not. ` +
            'The server must send Access-Control-Allow-Origin with every answer, "not found" included.'
        : `${name} is on a server that does not let other sites read it (CORS), or the address is wrong. ` +
            `Its owner can allow that with the header Access-Control-Allow-Origin. ${OPEN_LOCALLY}`,
    );
  }
  if (hasAnswered)
    return new InputError(`${name} could not be reached. Check your connection, and try again.`);
  if (isCrossOrigin && location.protocol === 'https:' && address.protocol === 'http:')
    return new InputError(`${name} could not be reached. A secure page may need an https:// address.`);
  return new InputError(
    `${name} could not be reached. You may be offline, or its server may not let other sites read it (CORS). ${OPEN_LOCALLY}`,
  );
}
