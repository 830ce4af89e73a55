import { isAtOrigin, stripPathPrefix, withPrefix, type Mount } from '../../sources/files/mount.js';
import { REFRESH } from '../../engine/output/links.js';
import type { Headers } from '../../sources/origin/headers.js';

type Mapping = (value: string, host: string, mount: Mount) => string;

const MAPPINGS = Object.entries<Mapping>({
  location: mapUrl,
  'content-location': mapUrl,
  refresh: (value, host, mount) =>
    value.replace(REFRESH, (_, start: string, url: string) => start + mapUrl(url, host, mount)),
  link: (value, host, mount) => value.replace(/(?<=<)[^<>]*(?=>)/g, (url) => mapUrl(url, host, mount)),
  'set-cookie': mapCookie,
});

/** Rewrites the origin's URLs and cookie scopes in response headers to the public ones. `host` is the public host. */
export function toPublicHeaders(headers: Headers, host: string, mount: Mount): Headers {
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

/** Maps one URL by editing it as text, because the URL class would percent-encode its non-ASCII bytes again. */
function mapUrl(location: string, host: string, mount: Mount): string {
  const [, authority = '', path = ''] = /^((?:https?:)?\/\/[^/?#]*)?(.*)$/is.exec(location) ?? [];
  const named = URL.canParse(authority, mount.upstream?.origin) && new URL(authority, mount.upstream?.origin);
  if (!named || (!authority && !/^\/(?!\\)/.test(path))) return location;

  const isOrigin = authority !== '' && isAtOrigin(mount, named);
  // An origin that reads X-Forwarded-Host names the public host, but may not know the prefix.
  if (authority && !isOrigin && named.host !== host) return location;
  const inside = stripPathPrefix(mount.upstream?.basePath ?? '', path);
  if (inside === undefined) return location;
  const knowsPrefix =
    !isOrigin && !mount.upstream?.basePath && stripPathPrefix(mount.basePath, path) !== undefined;
  if (knowsPrefix) return location;
  return (isOrigin ? '' : authority) + withPrefix(mount.basePath, inside);
}

function mapCookie(cookie: string, host: string, mount: Mount): string {
  const originHost = new URL(mount.upstream?.origin ?? '').hostname;
  const [pair = '', ...attributes] = cookie.split(';');
  const mapped = attributes.flatMap((attribute) => {
    const [, start = '', name = '', value = ''] =
      /^(\s*(path|domain)\s*=\s*)(\S+)\s*$/i.exec(attribute) ?? [];
    // Browsers reject a cookie whose Domain does not cover the public host, and a __Host- cookie whose Path is not "/".
    if (/domain/i.test(name) && (isPrivateName(value, originHost) || coversOnlyOrigin(value, host, mount)))
      return [];
    return /path/i.test(name) && !/^\s*__Host-/i.test(pair) ? start + mapCookiePath(value, mount) : attribute;
  });
  return [pair, ...mapped].join(';');
}

/** Whether the domain is the origin's IP address or dotless name, which cannot be a parent of the public host. */
function isPrivateName(domain: string, originHost: string): boolean {
  return domain.toLowerCase() === originHost && /^([\d.]+|[^.]+)$/.test(originHost);
}

/** Whether a cookie's domain covers the Host header that we send to the origin, but not the public host. */
function coversOnlyOrigin(domain: string, host: string, { upstream }: Mount): boolean {
  const covers = (name = ''): boolean =>
    `.${name.replace(/:\d+$/, '')}`.toLowerCase().endsWith(domain.toLowerCase().replace(/^\.?/, '.'));
  return covers(upstream?.host) && !covers(host);
}

function mapCookiePath(path: string, mount: Mount): string {
  const root = mount.upstream?.basePath ?? '';
  const coversSite = path !== '/' && stripPathPrefix(path.replace(/\/$/, ''), root) !== undefined;
  if (coversSite && path !== `${root}/`) return mount.basePath || '/';
  return mapUrl(path, '', mount);
}
