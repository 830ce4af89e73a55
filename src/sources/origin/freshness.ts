import { parseCacheControl, parseHeaderList, type Headers } from './headers.js';

const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)';
const CLOCK = '\\d\\d:\\d\\d:\\d\\d';
/** The three date formats of RFC 9110, section 5.6.7. Date.parse alone would read "3600" as a year. */
const HTTP_DATE = new RegExp(
  `^[a-z]+(?:, \\d\\d?[ -]${MONTH}[ -]\\d\\d(?:\\d\\d)? ${CLOCK} (?:GMT|UTC)| ${MONTH} [ \\d]?\\d ${CLOCK} \\d{4})$`,
  'i',
);

/** A response's lifetime and age, by RFC 9111, section 4.2. All times are in seconds. */
export class Freshness {
  /** Zero unless the origin sends one. There is no heuristic lifetime, so that edits at the origin show at once. */
  readonly lifetime: number;
  private readonly initialAge: number;
  private readonly receivedAt = performance.now();

  /** `askedAt` is the `performance.now()` at which the request was sent. */
  constructor(headers: Headers, askedAt: number) {
    const now = Date.now() / 1000;
    const date = parseHttpDate(headers.date) ?? now;
    const directives = parseCacheControl(headers);
    const maxAge = directives.get('s-maxage') ?? directives.get('max-age');
    const granted =
      maxAge === undefined ? (parseHttpDate(headers.expires) ?? date) - date : parseSeconds(maxAge);
    this.lifetime = directives.has('no-cache') ? 0 : Math.max(0, granted ?? 0);

    const responseDelay = (this.receivedAt - askedAt) / 1000;
    // The Date header has whole seconds, so a response may be up to a second younger than it appears.
    this.initialAge = Math.max(
      now - date - 1,
      (parseSeconds(parseHeaderList(headers.age)[0]) ?? 0) + responseDelay,
    );
  }

  age(): number {
    return this.initialAge + (performance.now() - this.receivedAt) / 1000;
  }

  /** Whether the response is fresh enough. A request's Cache-Control can shorten the lifetime but not extend it. */
  satisfies(request: Headers): boolean {
    const directives = parseCacheControl(request);
    const reloads = directives.size
      ? directives.has('no-cache')
      : parseHeaderList(request.pragma).includes('no-cache');
    const oldest = Math.min(
      this.lifetime - (parseSeconds(directives.get('min-fresh')) ?? 0),
      parseSeconds(directives.get('max-age')) ?? Infinity,
    );
    return !reloads && this.age() < oldest;
  }
}

export function parseSeconds(text: string | undefined): number | undefined {
  return text !== undefined && /^\d+$/.test(text) ? Number(text) : undefined;
}

function parseHttpDate(header: Headers[string]): number | undefined {
  const text = String(header).trim();
  const time = HTTP_DATE.test(text) ? Date.parse(text.replace(/ \d{4}$/, '$& GMT')) : NaN;
  return Number.isNaN(time) ? undefined : time / 1000;
}
