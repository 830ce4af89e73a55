/** Where a site's web root is: in its public URLs, and at the origin if it has one. */
export interface Mount {
  /** Such as "/shop", or empty. */
  basePath: string;
  /** The public address, under which the site's files may name each other. */
  siteUrl?: { origin: string; host: string; basePath: string };
  /** Pages go into files, and whoever writes those sees to their links. */
  isBuilt?: boolean;
  /** The server has no /-/preview for pages to link to. */
  lacksPreview?: boolean;
  upstream?: {
    /** Such as "http://10.0.0.7:8080". */
    origin: string;
    /** Such as "/app", or empty. */
    basePath: string;
    trustStylesheets: boolean;
    /** The origin's own HTML is converted, and gets the polyfill, as a local file would be. */
    changesHtml?: boolean;
    /** The Host that it gets, or "client" for the client's own. */
    host?: string;
  };
}

export function toBasePath(text: string): string {
  const segments = text.split('/').filter(Boolean);
  if (segments.some((segment) => !/^[\w.~-]+$/.test(segment) || /^\.\.?$/.test(segment))) {
    throw new RangeError(
      `The base path "${text}" must be like /shop: letters, digits, "-", "_", "." and "~".`,
    );
  }
  return segments.map((segment) => `/${segment}`).join('');
}

export function toUpstream(
  text: string,
  trustStylesheets = false,
  host?: string,
): NonNullable<Mount['upstream']> {
  const { origin, pathname } = toWebUrl(text, 'upstream');
  return {
    origin,
    basePath: pathname.replace(/\/+$/, ''),
    trustStylesheets,
    host: host === undefined ? host : toHost(host),
  };
}

export function toSiteUrl(text: string | undefined): Mount['siteUrl'] {
  if (text === undefined) return undefined;
  const { origin, host, pathname } = toWebUrl(text, "site's address");
  return { origin, host, basePath: pathname.replace(/\/+$/, '') };
}

/** The absolute URL of the web root, with its last slash. */
export function siteAddress({ siteUrl }: Mount): string | undefined {
  return siteUrl && `${siteUrl.origin}${siteUrl.basePath}/`;
}

export function toHost(text: string): string {
  if (/^([\w.-]+|\[[\da-f:.]+])(:\d+)?$/i.test(text)) return text.toLowerCase();
  throw new RangeError(`The upstream's host "${text}" must be like www.example.org, or "client".`);
}

function toWebUrl(text: string, what: string): URL {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url && !(url.username || url.password || url.search || url.hash)) return url;
  throw new RangeError(`The ${what} must be an http or https URL with no user name, query or fragment.`);
}

/** Whether an address names a host on the web, with or without the scheme. */
export function isRemote(address: string): boolean {
  return /^\s*(https?:)?\/\//i.test(address);
}

/** An absolute URL, which may leave out its scheme. */
export function absoluteUrlOf(text: string): URL | undefined {
  return isRemote(text) && URL.canParse(text, 'http://host') ? new URL(text, 'http://host') : undefined;
}

/** An absolute URL under the site's own, from its path on. */
export function ownPathOf({ siteUrl }: Mount, text: string): string | undefined {
  const url = siteUrl && absoluteUrlOf(text);
  if (!url || url.host !== siteUrl.host || under(siteUrl.basePath, url.pathname) === undefined)
    return undefined;
  return withPrefix('', url.pathname + url.search + url.hash);
}

/** Whether a URL names the origin, by its address or by the Host that it is given. */
export function isAtOrigin({ upstream }: Pick<Mount, 'upstream'>, url: URL): boolean {
  return url.origin === upstream?.origin || (url.host === upstream?.host && url.host !== 'client');
}

/** A root-relative URL without a prefix, or nothing if it is not under it. */
export function under(prefix: string, url: string): string | undefined {
  const rest = url.slice(prefix.length);
  if (!url.startsWith(prefix) || !/^([/?#]|$)/.test(rest)) return undefined;
  return rest.startsWith('/') ? rest : `/${rest}`;
}

/** Where the public finds what a document, a stylesheet or the origin calls `url`. */
export function publicUrl(mount: Mount, written: string): string {
  const { basePath, upstream } = mount;
  const url = ownPathOf(mount, written) ?? written;
  const mayLosePrefix = upstream?.basePath && url.startsWith(upstream.basePath);
  if (!basePath && !mayLosePrefix && url.startsWith('/')) return url;
  const absolute = upstream && /^\s*http/i.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  const atOrigin =
    absolute && isAtOrigin(mount, absolute) ? under(absolute.origin, absolute.href) : undefined;
  if (atOrigin === undefined && !/^\/(?![/\\])/.test(url)) return url;
  const path = atOrigin ?? url;
  const inside = upstream?.basePath ? under(upstream.basePath, path) : undefined;
  if (inside !== undefined) return withPrefix(basePath, inside);
  // The rest of the origin cannot be reached through this site.
  if (atOrigin !== undefined && upstream?.basePath) return url;
  // Whoever wrote it may know the public prefix already.
  return atOrigin === undefined && under(basePath, url) !== undefined ? url : withPrefix(basePath, path);
}

export function withPrefix(prefix: string, path: string): string {
  // A path that starts with two slashes would name another host.
  return (prefix + path).replace(/^\/(?=[/\\])/, '/./');
}
