import { join } from 'node:path';
import { hasFileType } from '../sources/files/file-types.js';
import { COMPILED } from '../common/package.js';
import { opens, tokensOf } from '../engine/xml/markup.js';
import { localName, XHTML_NAMESPACE } from '../engine/xml/names.js';
import { HTML_TYPE, XHTML_TYPE, type Content } from './page.js';
import { decodeMarkup } from './saved-markup.js';

/** The URL path of the XSLTProcessor polyfill, relative to the web root. */
export const POLYFILL_PATH = '-/xslt-processor.js';
export const POLYFILL_FILE = join(COMPILED, 'xslt-processor.js');

/** Returns the media type for an HTML or XHTML file extension, and undefined for any other. */
export function getHtmlMediaType(path: string): string | undefined {
  return hasFileType(path, 'html') ? HTML_TYPE : hasFileType(path, 'xhtml') ? XHTML_TYPE : undefined;
}

/**
 * Inserts the polyfill as a page's first script, and changes no other byte. `root` is the site's URL from that page.
 */
export function withPolyfill({ mediaType, body }: Content, root: string): Uint8Array {
  if (mediaType !== HTML_TYPE && mediaType !== XHTML_TYPE) return body;
  const { markup, toBytes } = decodeMarkup(body);
  // Leave an HTML fragment unchanged: a script loads it into a page that already has the polyfill.
  if (!/<(!doctype|(\w+:)?(html|head|body|script|title|frameset))\b/i.test(markup)) return body;
  const at = findInsertionPoint(markup);
  const script = `<script${mediaType === XHTML_TYPE ? ` xmlns="${XHTML_NAMESPACE}"` : ''} src="${root}${POLYFILL_PATH}"></script>`;
  return toBytes(markup.slice(0, at) + script + markup.slice(at));
}

/** Finds where the script goes: after the DOCTYPE, or the page would get quirks mode, and before any base or script. */
function findInsertionPoint(markup: string): number {
  let start = /^(\ufeff|\xef\xbb\xbf)?/.exec(markup)?.[0].length ?? 0;
  let at = start;
  for (const token of tokensOf(markup.slice(start))) {
    at += token.source.length;
    const isHtmlOrHead = token.kind === 'start' && /^(html|head)$/i.test(localName(token.name));
    if (isHtmlOrHead || token.kind === 'declaration') start = at;
    else if (opens(token) || (token.kind === 'text' && token.source.trim())) break;
  }
  return start;
}
