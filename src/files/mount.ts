/** Where a site's web root is: in its public URLs, and at the origin if it has one. */
export interface Mount {
  /** Such as "/shop", or empty. */
  basePath: string;
  upstream?: {
    /** Such as "http://10.0.0.7:8080". */
    origin: string;
    /** Such as "/app", or empty. */
    basePath: string;
    trustStylesheets: boolean;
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

export function toUpstream(text: string, trustStylesheets = false): NonNullable<Mount['upstream']> {
  const url = /^https?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url || url.username || url.password || url.search || url.hash) {
    throw new RangeError('The upstream must be an http or https URL with no user name, query or fragment.');
  }
  return { origin: url.origin, basePath: url.pathname.replace(/\/+$/, ''), trustStylesheets };
}

/** A root-relative URL without a prefix, or nothing if it is not under it. */
export function under(prefix: string, url: string): string | undefined {
  const rest = url.slice(prefix.length);
  if (!url.startsWith(prefix) || !/^([/?#]|$)/.test(rest)) return undefined;
  return rest.startsWith('/') ? rest : `/${rest}`;
}

/** Where the public finds what a document, a stylesheet or the origin calls `url`. */
export function publicUrl({ basePath, upstream }: Mount, url: string): string {
  if (!basePath && !upstream?.basePath && url.startsWith('/')) return url;
  const atOrigin =
    upstream && /^\s*http/i.test(url) && URL.canParse(url)
      ? under(upstream.origin, new URL(url).href)
      : undefined;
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
