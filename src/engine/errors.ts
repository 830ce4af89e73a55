export type ErrorCode =
  | 'bad-request'
  | 'forbidden'
  | 'not-found'
  | 'method-not-allowed'
  | 'not-acceptable'
  | 'bad-image'
  | 'image-too-large'
  | 'bad-argument'
  | 'bad-config'
  | 'malformed-document'
  | 'unmatched-dtd'
  | 'bad-stylesheet'
  | 'transform-failed'
  | 'deck-too-large'
  | 'limit-exceeded'
  | 'time-limit'
  | 'memory-limit'
  | 'worker-stopped'
  | 'internal-error'
  | 'origin-failed'
  | 'origin-timeout'
  | 'database-failed'
  | 'client-left'
  | 'compiling'
  | 'busy';

/** Plain data, so that it can cross from a worker and rest in a cache. */
export interface Fault {
  code: ErrorCode;
  /** For the log. */
  cause: string;
  file?: string;
  line?: number;
  /** Given for a fault in XML itself. */
  column?: number;
  /** For the client, in place of the code's summary. */
  notice?: string;
  /** What the stylesheet had said by xsl:message before it failed. */
  messages?: string[];
  /** A missing input, such as a stylesheet for fn:transform. A caller that can load it may retry the work. */
  needs?: object;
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

  /** What the stylesheet had said by xsl:message before it failed. */
  get messages(): string[] {
    return this.fault.messages ?? [];
  }

  constructor(
    readonly fault: Fault,
    options?: { cause?: unknown },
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
  return error instanceof TrifoldError ? error.fault : { code: 'internal-error', cause: messageOf(error) };
}

export function asTrifoldError(error: unknown): TrifoldError {
  return error instanceof TrifoldError ? error : new TrifoldError(faultOf(error), { cause: error });
}

export function notFound(cause: string, file?: string): TrifoldError {
  return new TrifoldError({ code: 'not-found', cause, file });
}

/** For `catch`: what is not found becomes nothing. */
export function unlessNotFound(error: unknown): undefined {
  if (faultOf(error).code !== 'not-found') throw error;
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

export function badStylesheet(cause: string, place: Pick<Fault, 'file' | 'line'>): TrifoldError {
  return new TrifoldError({ code: 'bad-stylesheet', ...place, cause });
}

export function outOfStack(place: Pick<Fault, 'file' | 'line'>): TrifoldError {
  return publicError(
    'limit-exceeded',
    'The stylesheet recurses beyond the stack limit. Look for a template that calls itself without end.',
    place,
  );
}

export function clientLeft(before = 'its answer was ready'): TrifoldError {
  return new TrifoldError({ code: 'client-left', cause: `The client left before ${before}` });
}
