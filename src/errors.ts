/** Every way a request can fail. `summary` is public; it never holds a path or a cause. */
export const ERRORS = {
  'bad-request': { status: 400, title: 'Bad request', summary: 'The address is not valid.' },
  forbidden: { status: 403, title: 'Forbidden', summary: 'This address is not public.' },
  'not-found': { status: 404, title: 'Not found', summary: 'There is no page at this address.' },
  'method-not-allowed': { status: 405, title: 'Method not allowed', summary: 'Use GET or HEAD.' },
  'not-acceptable': {
    status: 406,
    title: 'Not acceptable',
    summary: 'No format that you accept is on offer.',
  },
  'bad-image': { status: 422, title: 'Unreadable image', summary: 'This file cannot be read as an image.' },
  'image-too-large': { status: 422, title: 'Image too large', summary: 'This image has too many pixels.' },
  'bad-argument': {
    status: 500,
    title: 'Server error',
    summary: 'The application asked for this page wrongly.',
  },
  'bad-config': { status: 500, title: 'Bad configuration', summary: 'The configuration cannot be used.' },
  'malformed-document': {
    status: 500,
    title: 'Malformed catalog',
    summary: 'This catalog cannot be read as XML.',
  },
  'unmatched-dtd': {
    status: 500,
    title: 'No stylesheet',
    summary: 'No rule matches the DTD of this catalog.',
  },
  'bad-stylesheet': {
    status: 500,
    title: 'Bad stylesheet',
    summary: 'The stylesheet for this page does not compile.',
  },
  'transform-failed': {
    status: 500,
    title: 'Stylesheet failed',
    summary: 'The stylesheet for this page stopped with an error.',
  },
  'deck-too-large': {
    status: 500,
    title: 'Deck too large',
    summary: 'This page cannot be cut to fit MaxDeckBytes.',
  },
  'limit-exceeded': {
    status: 500,
    title: 'Limit exceeded',
    summary: 'This page exceeds a limit of the server.',
  },
  'time-limit': { status: 500, title: 'Time limit', summary: 'This page took longer than the time limit.' },
  'memory-limit': { status: 500, title: 'Memory limit', summary: 'This page needs too much memory.' },
  'worker-stopped': {
    status: 500,
    title: 'Worker stopped',
    summary: 'The worker that was making this page has stopped.',
  },
  'internal-error': { status: 500, title: 'Server error', summary: 'The server could not make this page.' },
  'origin-failed': { status: 502, title: 'Bad gateway', summary: 'The origin server gave no usable answer.' },
  'origin-timeout': { status: 504, title: 'Gateway time-out', summary: 'The origin server took too long.' },
  'database-failed': { status: 502, title: 'Bad gateway', summary: 'The database cannot be reached.' },
  // The status is nginx's. Only the log and the metrics ever see it.
  'client-left': { status: 499, title: 'Client left', summary: 'Nobody is waiting for this page.' },
  busy: { status: 503, title: 'Busy', summary: 'Too many pages are waiting to be made. Try again shortly.' },
} as const;

export type ErrorCode = keyof typeof ERRORS;

/** Plain data, so that it can cross from a worker and rest in a cache. */
export interface Fault {
  code: ErrorCode;
  /** For the log. */
  cause: string;
  file?: string;
  line?: number;
  /** Of a fault in XML itself. */
  column?: number;
  /** For the client, in place of the code's summary. */
  notice?: string;
  /** What the stylesheet had said by xsl:message before it failed. */
  messages?: string[];
}

/** What a command tells its user. */
export type Problem = Pick<Fault, 'file' | 'line' | 'cause'>;

const BRAND = Symbol.for('trifold.error');

export class TrifoldError extends Error {
  override readonly name = 'TrifoldError';

  /** Each of the package's entry points is a bundle with its own copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return typeof value === 'object' && value !== null && BRAND in value;
  }

  get [BRAND](): true {
    return true;
  }

  constructor(
    readonly fault: Fault,
    options?: ErrorOptions,
  ) {
    const place = [fault.file, fault.line].filter(Boolean).join(':');
    super(place ? `${place}: ${fault.cause}` : fault.cause, options);
  }
}

/** The same error, with what a stylesheet had said before it. */
export function withMessages(error: unknown, messages: string[]): unknown {
  return error instanceof TrifoldError && messages.length
    ? new TrifoldError({ ...error.fault, messages }, { cause: error.cause })
    : error;
}

/** An error whose cause holds nothing private, so the client reads it too. */
export function publicError(
  code: ErrorCode,
  cause: string,
  place: Pick<Fault, 'file' | 'line' | 'column'> = {},
): TrifoldError {
  return new TrifoldError({ code, cause, notice: cause, ...place });
}

export function messageOf(error: unknown): string {
  // Not instanceof: a script's error comes from another realm.
  const { message } = Object(error) as { message?: unknown };
  return typeof message === 'string' ? message : String(error);
}

export function faultOf(error: unknown): Fault {
  if (error instanceof TrifoldError) return error.fault;
  const { statusCode = 500 } = error as { statusCode?: number };
  return { code: statusCode < 500 ? 'bad-request' : 'internal-error', cause: messageOf(error) };
}

export function outOfMemory(workerHeapMb: number, place?: Pick<Fault, 'file' | 'line'>): TrifoldError {
  const cause = `This page needs more than the heap limit of ${workerHeapMb} MB (worker-heap-mb).`;
  return publicError('memory-limit', cause, place);
}

/** As V8, Safari and Firefox word it. */
export function isStackOverflow(error: unknown): boolean {
  return !(error instanceof TrifoldError) && /call stack size|too much recursion/.test(messageOf(error));
}

export function badArgument(cause: string): TrifoldError {
  return new TrifoldError({ code: 'bad-argument', cause });
}

export function outOfStack(place: Pick<Fault, 'file' | 'line'>): TrifoldError {
  return publicError('limit-exceeded', 'The stylesheet recurses beyond the stack limit.', place);
}

export function clientLeft(before = 'its answer was ready'): TrifoldError {
  return new TrifoldError({ code: 'client-left', cause: `The client left before ${before}` });
}
