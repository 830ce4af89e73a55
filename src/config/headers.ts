// Reads the Header elements, with which a site or a route sets response headers.
import type { ResponseHeaders } from '../sources/files/htaccess/headers.js';
import type { Element, Warn } from './element.js';

/** Headers that a site may not set, because they describe the body, its framing or the content negotiation. */
export const RESERVED_HEADER =
  /^(vary|content-(type|length|encoding|range)|transfer-encoding|connection|keep-alive|upgrade|te|trailer|accept-ranges|etag|last-modified|date|location|x-trifold-.*)$/;

/** A header among `elements` replaces one of the same name in `inherited`. Returns undefined if there are none at all. */
export function readHeaders(
  elements: Element[],
  warn: Warn,
  inherited?: ResponseHeaders,
): ResponseHeaders | undefined {
  const own = new Map<string, string[]>();
  for (const { attributes, text } of elements.filter((element) => element.name === 'Header')) {
    const { name: written = '' } = attributes;
    const name = written.toLowerCase();
    // A long value, such as a Content-Security-Policy, may be written on several lines.
    const value = text.replace(/\s+/g, ' ');
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name))
      throw new RangeError(`"${written}" is not a valid name for a Header`);
    if (!/^[ -~]+$/.test(value))
      throw new RangeError(
        `The Header ${written} needs a value, in ASCII; percent-encode any other character`,
      );
    if (RESERVED_HEADER.test(name)) warn(`The Header ${written} has no effect: only Trifold may set it`);
    else own.set(name, [...(own.get(name) ?? []), value]);
  }
  return own.size
    ? { always: { ...inherited?.always, ...Object.fromEntries(own) }, onSuccess: {} }
    : inherited;
}
