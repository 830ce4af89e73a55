// Old addresses on a host that cannot redirect.
import { isFeedOrSitemap } from '../../catalog/feeds.js';
import { markupIn } from '../../render/saved-markup.js';
import { opens, tokensOf, type Token } from '../../engine/xml/markup.js';
import { localName, XHTML_NAMESPACE } from '../../engine/xml/names.js';
import { escapeXml } from '../../engine/xml/text.js';

/** From the web root. It is a file, so that a document gains no text by it. */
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

/** The file that tells the forwarder which queries of a document have pages: each query with its relative URL. */
export function listOfQueries(
  pageFile: string,
  built: [query: string, url: string][],
): [name: string, bytes: Uint8Array] {
  const entries = built.map(([query, url]) => [[...new URLSearchParams(query)], url]);
  return [`-/forward/${pageFile}.json`, Buffer.from(JSON.stringify(entries))];
}

export interface Forward {
  /** The relative URLs of the page and of the web root. */
  page: string;
  root: string;
  /** In a frame, the document is wanted itself. */
  unframed: boolean;
}

/** A document with a script in the place of its XSLT. To a program, that is an element of another namespace. */
export function withForwarder(document: Uint8Array, { page, root, unframed }: Forward): Uint8Array {
  const { markup, toBytes } = markupIn(document);
  const script = `<script xmlns="${XHTML_NAMESPACE}" src="${root}${FORWARDER_PATH}" data-page="${escapeXml(page)}"${unframed ? ' data-unframed="yes"' : ''}/>`;
  const tokens = Array.from(tokensOf(markup));
  const start = tokens.findIndex(opens);
  const holder = placeIn(tokens, start);
  const edited = tokens.map((token, at) => {
    const { kind, source, name } = token;
    if (at < start && /^<\?xml-stylesheet\s/.test(source) && !source.includes('text/css')) return '';
    if (token !== holder) return source;
    if (kind === 'empty') return `${source.slice(0, -'/>'.length)}>${script}</${name}>`;
    return kind === 'end' ? script + source : source + script;
  });
  return toBytes(edited.join(''));
}

/** Feeds and sitemaps allow other elements before their entries. In other data, it shifts nothing at the end. */
function placeIn(tokens: Token[], start: number): Token | undefined {
  const root = tokens[start];
  if (!root) return undefined;
  if (!isFeedOrSitemap({ rootName: localName(root.name) }))
    return tokens.findLast(({ kind }) => kind === 'end') ?? root;
  return tokens.find((token) => opens(token) && token.name === 'channel') ?? root;
}

/** An HTML page that sends a browser on to a relative URL. */
export function signpostTo(page: string): Uint8Array {
  const url = escapeXml(page);
  return Buffer.from(`<!DOCTYPE html>
<html><head><meta charset="utf-8"><title>Moved</title><link rel="canonical" href="${url}">
<script>location.replace(document.querySelector('link').href + location.search + location.hash)</script>
<noscript><meta http-equiv="refresh" content="0; url=${url}"></noscript></head>
<body><a href="${url}">This page has moved.</a></body></html>
`);
}
