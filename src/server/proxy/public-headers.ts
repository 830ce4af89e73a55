import { isAtOrigin, under, withPrefix, type Mount } from '../../sources/files/mount.js';
import { REFRESH } from '../../engine/output/links.js';
import type { Headers } from '../../sources/origin/headers.js';

type Mapping = (value: string, host: string, mount: Mount) => string;

const MAPPINGS = Object.entries<Mapping>({
  location: publicLocation,
  'content-location': publicLocation,
  refresh: (value, host, mount) =>
    value.replace(REFRESH, (_, start: string, url: string) => start + publicLocation(url, host, mount)),
  link: (value, host, mount) =>
    value.replace(/(?<=<)[^<>]*(?=>)/g, (url) => publicLocation(url, host, mount)),
  'set-cookie': publicCookie,
});

/** The origin's headers, with each address in them as the public must use it. `host` is the public one. */
export function publicHeaders(headers: Headers, host: string, mount: Mount): Headers {
  let mapped = headers;
  for (const [name, map] of MAPPINGS) {
    const value = headers[name];
    if (value === undefined) continue;
    const changed = Array.isArray(value)
      ? value.map((one) => map(one, host, mount))
      : map(value, host, mount);
    mapped = { ...mapped, [name]: changed };
  }
  return mapped;
}

/** The address is changed as text, since parsing would encode a header's bytes again. */
function publicLocation(location: string, host: string, mount: Mount): string {
  const [, authority = '', path = ''] = /^((?:https?:)?\/\/[^/?#]*)?(.*)$/is.exec(location) ?? [];
  const named = URL.canParse(authority, mount.upstream?.origin) && new URL(authority, mount.upstream?.origin);
  if (!named || (!authority && !/^\/(?!\\)/.test(path))) return location;

  const isOrigin = authority !== '' && isAtOrigin(mount, named);
  // An origin that reads X-Forwarded-Host names the public host, but may not know the prefix.
  if (authority && !isOrigin && named.host !== host) return location;
  const inside = under(mount.upstream?.basePath ?? '', path);
  if (inside === undefined) return location;
  const knowsPrefix = !isOrigin && !mount.upstream?.basePath && under(mount.basePath, path) !== undefined;
  if (knowsPrefix) return location;
  return (isOrigin ? '' : authority) + withPrefix(mount.basePath, inside);
}

function publicCookie(cookie: string, host: string, mount: Mount): string {
  const originHost = new URL(mount.upstream?.origin ?? '').hostname;
  const [pair = '', ...attributes] = cookie.split(';');
  const mapped = attributes.flatMap((attribute) => {
    const [, start = '', name = '', value = ''] =
      /^(\s*(path|domain)\s*=\s*)(\S+)\s*$/i.exec(attribute) ?? [];
    // A browser refuses a cookie for a domain that it did not ask, and a __Host- cookie for any path but "/".
    if (/domain/i.test(name) && (isPrivateName(value, originHost) || isOriginsAlone(value, host, mount)))
      return [];
    return /path/i.test(name) && !/^\s*__Host-/i.test(pair)
      ? start + publicCookiePath(value, mount)
      : attribute;
  });
  return [pair, ...mapped].join(';');
}

/** Only an address or a name with no dot is sure not to cover the public host too. */
function isPrivateName(domain: string, originHost: string): boolean {
  return domain.toLowerCase() === originHost && /^([\d.]+|[^.]+)$/.test(originHost);
}

/** Whether a cookie's domain covers the Host that the origin is given, and not the public one. */
function isOriginsAlone(domain: string, host: string, { upstream }: Mount): boolean {
  const covers = (name = ''): boolean =>
    `.${name.replace(/:\d+$/, '')}`.toLowerCase().endsWith(domain.toLowerCase().replace(/^\.?/, '.'));
  return covers(upstream?.host) && !covers(host);
}

function publicCookiePath(path: string, mount: Mount): string {
  const root = mount.upstream?.basePath ?? '';
  const coversSite = path !== '/' && under(path.replace(/\/$/, ''), root) !== undefined;
  if (coversSite && path !== `${root}/`) return mount.basePath || '/';
  return publicLocation(path, '', mount);
}
