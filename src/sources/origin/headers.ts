import { isCharset } from '../../engine/xml/encoding.js';

export type Headers = Record<string, string | string[] | undefined>;

/** The headers for a request that Trifold makes for itself, not on behalf of a visitor. */
export const ANONYMOUS: Readonly<Headers> = {
  accept: '*/*',
  'accept-encoding': 'br, gzip',
  'user-agent': 'Trifold',
};

/** Headers about one connection, which a proxy does not pass on (RFC 9110, section 7.6.1). */
const HOP_BY_HOP = [
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];

export function removeHopByHop(headers: Headers): Headers {
  return without(headers, HOP_BY_HOP.concat(parseHeaderList(headers.connection)));
}

export function without(headers: Headers, names: readonly string[]): Headers {
  const kept: Headers = {};
  // Assigning to "__proto__" would set the object's prototype.
  for (const name of Object.keys(headers))
    if (!names.includes(name) && name !== '__proto__') kept[name] = headers[name];
  return kept;
}

/** The members of a comma-separated header, in lower case. */
export function parseHeaderList(value: Headers[string]): string[] {
  if (value === undefined) return [];
  return String(value)
    .toLowerCase()
    .split(',')
    .map((member) => member.trim())
    .filter(Boolean);
}

const NO_DIRECTIVES = new Map<string, string>();
/** The last header parsed. It is read many times for one response, and the next response often has the same. */
let last = { text: '', directives: NO_DIRECTIVES };

/** Parses Cache-Control. A directive with no argument maps to "", and the first of two duplicates wins. */
export function parseCacheControl(headers: Headers): ReadonlyMap<string, string> {
  const text = String(headers['cache-control'] ?? '');
  if (!text) return NO_DIRECTIVES;
  if (text === last.text) return last.directives;
  const directives = new Map<string, string>();
  for (const [, name = '', quoted, plain] of text
    .toLowerCase()
    .matchAll(/([^\s,=]+)(?:=(?:"([^"]*)"?|([^\s,]*)))?/g))
    if (!directives.has(name)) directives.set(name, quoted ?? plain ?? '');
  last = { text, directives };
  return directives;
}

export function readMediaType(headers: Headers): string {
  return parseHeaderList(headers['content-type'])[0]?.split(';')[0]?.trim() ?? '';
}

/** Returns undefined for a missing or unknown charset, so that the document's XML declaration decides. */
export function readCharset(headers: Headers): string | undefined {
  const type = String(headers['content-type']).replace(/\s+/g, ' ');
  const [, charset] = /;\s?charset\s?=\s?["']?([\w.:-]+)/i.exec(type) ?? [];
  return charset && isCharset(charset) ? charset : undefined;
}

export function isXml(headers: Headers): boolean {
  return /^(text|application)\/([\w.-]+\+)?xml$|^image\/svg\+xml$/.test(readMediaType(headers));
}

export function isHtml(headers: Headers): boolean {
  return readMediaType(headers) === 'text/html';
}

/** Whether the resource itself is a gzip file, as opposed to being compressed for transfer. */
export function isGzipFile(headers: Headers): boolean {
  return /^application\/(x-)?gzip$/.test(readMediaType(headers)) && headers['content-encoding'] === undefined;
}

/** False for no-transform (RFC 9111, section 5.2.2.6), and for an attachment, which must be saved unchanged. */
export function allowsTransform(headers: Headers): boolean {
  return (
    !parseCacheControl(headers).has('no-transform') &&
    !/^attachment/i.test(String(headers['content-disposition']))
  );
}
