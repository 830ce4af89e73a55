// Sends browsers from a document's URL to its built page, since a static host cannot redirect.
import { isFeedOrSitemap } from '../../catalog/feeds.js';
import { decodeMarkup } from '../../render/saved-markup.js';
import { opens, tokensOf, type Token } from '../../engine/xml/markup.js';
import { localName, XHTML_NAMESPACE } from '../../engine/xml/names.js';
import { escapeXml } from '../../engine/xml/text.js';

/** The script's path from the web root. It is a separate file because inline code would add text to the document. */
export const FORWARDER_PATH = '-/forward.js';
export const FORWARDER = `(async ({ dataset: { page, unframed }, src }) => {
  const query = new URLSearchParams(location.search);
  if (query.has('raw') || (unframed && parent !== window)) return;
  let target = new URL(page + location.search, location);
  if (location.search) {
    const list = new URL('forward/' + target.pathname.slice(new URL('..', src).pathname.length) + '.json', src);
    const built = await fetch(list).then((reply) => reply.json()).catch(() => []);
    const isAsked = ([pairs]) => pairs.every(([name, value]) => query.getAll(name).includes(value));
    const [pairs, file] = built.filter(isAsked).sort(([a], [b]) => b.length - a.length)[0] ?? [];
    for (const [name] of pairs ?? []) query.delete(name);
    if (file) target = new URL(file + (String(query) && '?' + query), location);
  }
  location.replace(target + location.hash);
})(document.currentScript);
`;

/** Creates the JSON file that maps a document's query strings to their built pages, for the forwarding script. */
export function buildQueryMap(
  pageFile: string,
  built: [query: string, url: string][],
): [name: string, bytes: Uint8Array] {
  const entries = built.map(([query, url]) => [[...new URLSearchParams(query)], url]);
  return [`-/forward/${pageFile}.json`, Buffer.from(JSON.stringify(entries))];
}

interface Forward {
  /** `page` and `root` are the URLs of the built page and of the web root, relative to the document. */
  page: string;
  root: string;
  /** Set to forward only outside frames, because a page that frames the document wants the XML itself. */
  unframed: boolean;
}

/** Replaces a document's XSLT instruction with the forwarding script. XML consumers see only a foreign element. */
export function withForwarder(document: Uint8Array, { page, root, unframed }: Forward): Uint8Array {
  const { markup, toBytes } = decodeMarkup(document);
  const script = `<script xmlns="${XHTML_NAMESPACE}" src="${root}${FORWARDER_PATH}" data-page="${escapeXml(page)}"${unframed ? ' data-unframed="yes"' : ''}/>`;
  const tokens = Array.from(tokensOf(markup));
  const start = tokens.findIndex(opens);
  const holder = findScriptAnchor(tokens, start);
  const edited = tokens.map((token, at) => {
    const { kind, source, name } = token;
    if (at < start && /^<\?xml-stylesheet\s/.test(source) && !source.includes('text/css')) return '';
    if (token !== holder) return source;
    if (kind === 'empty') return `${source.slice(0, -'/>'.length)}>${script}</${name}>`;
    return kind === 'end' ? script + source : source + script;
  });
  return toBytes(edited.join(''));
}

/** Chooses where the script goes: first in a feed or sitemap, which allow that, and else last, so no element moves. */
function findScriptAnchor(tokens: Token[], start: number): Token | undefined {
  const root = tokens[start];
  if (!root) return undefined;
  if (!isFeedOrSitemap({ rootName: localName(root.name) }))
    return tokens.findLast(({ kind }) => kind === 'end') ?? root;
  return tokens.find((token) => opens(token) && token.name === 'channel') ?? root;
}

/** Creates an HTML page that redirects the browser to a relative URL. */
export function buildRedirectPage(page: string): Uint8Array {
  const url = escapeXml(page);
  return Buffer.from(`<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>Moved</title><link rel="canonical" href="${url}">
<script>location.replace(document.querySelector('link').href + location.search + location.hash)</script>
<noscript><meta http-equiv="refresh" content="0; url=${url}"></noscript></head>
<body><a href="${url}">This page has moved.</a></body></html>
`);
}
