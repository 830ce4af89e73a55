/** Where a site's web root is in its public URLs, and at the origin if there is one. */
export interface Mount {
  /** Such as "/shop", or empty. */
  basePath: string;
  /** The site's public URL. Absolute links that start with it refer to the site's own files. */
  siteUrl?: { origin: string; host: string; basePath: string };
  /** True in a static build, which rewrites the pages' links itself. */
  isBuilt?: boolean;
  /** True if the server has no /-/preview, so pages must not link to it. */
  lacksPreview?: boolean;
  upstream?: {
    /** Such as "http://10.0.0.7:8080". */
    origin: string;
    /** Such as "/app", or empty. */
    basePath: string;
    trustStylesheets: boolean;
    /** Treat the origin's HTML like a local file: convert it, and inject the polyfill. */
    changesHtml?: boolean;
    /** The Host header to send, or "client" to forward the client's. */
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
  const { origin, basePath } = toWebUrl(text, 'upstream');
  return { origin, basePath, trustStylesheets, host: host === undefined ? host : toHost(host) };
}

export function toSiteUrl(text: string | undefined): Mount['siteUrl'] {
  return text === undefined ? undefined : toWebUrl(text, "site's address");
}

/** The absolute URL of the web root, with a trailing slash. */
export function siteAddress({ siteUrl }: Mount): string | undefined {
  return siteUrl && `${siteUrl.origin}${siteUrl.basePath}/`;
}

export function toHost(text: string): string {
  if (/^([\w.-]+|\[[\da-f:.]+])(:\d+)?$/i.test(text)) return text.toLowerCase();
  throw new RangeError(`The upstream's host "${text}" must be like www.example.org, or "client".`);
}

function toWebUrl(text: string, what: string): NonNullable<Mount['siteUrl']> {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (url && !(url.username || url.password || url.search || url.hash))
    return { origin: url.origin, host: url.host, basePath: url.pathname.replace(/\/+$/, '') };
  throw new RangeError(`The ${what} must be an http or https URL with no user name, query or fragment.`);
}

/** Whether a URL is an http, https or protocol-relative one. */
export function isRemote(address: string): boolean {
  return /^\s*(https?:)?\/\//i.test(address);
}

/** Parses an http, https or protocol-relative URL. Returns undefined for any other. */
export function parseAbsoluteUrl(text: string): URL | undefined {
  return isRemote(text) && URL.canParse(text, 'http://host') ? new URL(text, 'http://host') : undefined;
}

/** Returns the path, query and fragment of an absolute URL, or undefined if it is not under the site's public URL. */
export function toOwnPath({ siteUrl }: Mount, text: string): string | undefined {
  const url = siteUrl && parseAbsoluteUrl(text);
  if (!url || url.host !== siteUrl.host || stripPathPrefix(siteUrl.basePath, url.pathname) === undefined)
    return undefined;
  return withPrefix('', url.pathname + url.search + url.hash);
}

/** Whether a URL points to the origin, by its address or by the Host header that is sent to it. */
export function isAtOrigin({ upstream }: Pick<Mount, 'upstream'>, url: URL): boolean {
  return url.origin === upstream?.origin || (url.host === upstream?.host && url.host !== 'client');
}

/** Removes a path prefix from a root-relative URL. Returns undefined if the URL is not under that prefix. */
export function stripPathPrefix(prefix: string, url: string): string | undefined {
  const rest = url.slice(prefix.length);
  if (!url.startsWith(prefix) || !/^([/?#]|$)/.test(rest)) return undefined;
  return rest.startsWith('/') ? rest : `/${rest}`;
}

/** Converts a URL written in a document, a stylesheet or an origin response to the URL that visitors must use. */
export function publicUrl(mount: Mount, written: string): string {
  const { basePath, upstream } = mount;
  const url = toOwnPath(mount, written) ?? written;
  const mayLosePrefix = upstream?.basePath && url.startsWith(upstream.basePath);
  if (!basePath && !mayLosePrefix && url.startsWith('/')) return url;
  const absolute = upstream && /^\s*http/i.test(url) && URL.canParse(url) ? new URL(url) : undefined;
  const atOrigin =
    absolute && isAtOrigin(mount, absolute) ? stripPathPrefix(absolute.origin, absolute.href) : undefined;
  if (atOrigin === undefined && !/^\/(?![/\\])/.test(url)) return url;
  const path = atOrigin ?? url;
  const inside = upstream?.basePath ? stripPathPrefix(upstream.basePath, path) : undefined;
  if (inside !== undefined) return withPrefix(basePath, inside);
  // A URL outside the origin's base path cannot be reached through this site, so it stays as it is.
  if (atOrigin !== undefined && upstream?.basePath) return url;
  // Do not add the public prefix if the author has already included it.
  return atOrigin === undefined && stripPathPrefix(basePath, url) !== undefined
    ? url
    : withPrefix(basePath, path);
}

export function withPrefix(prefix: string, path: string): string {
  // A path that starts with two slashes would name another host.
  return (prefix + path).replace(/^\/(?=[/\\])/, '/./');
}
