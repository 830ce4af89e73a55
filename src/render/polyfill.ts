import { join } from 'node:path';
import { hasFileType } from '../sources/files/file-types.js';
import { COMPILED } from '../common/package.js';
import { opens, tokensOf } from '../engine/xml/markup.js';
import { localName, XHTML_NAMESPACE } from '../engine/xml/names.js';
import { HTML_TYPE, XHTML_TYPE, type Content } from './page.js';
import { markupIn } from './saved-markup.js';

/** From the web root. */
export const POLYFILL_PATH = '-/xslt-processor.js';
export const POLYFILL_FILE = join(COMPILED, 'xslt-processor.js');

/** The type of a file that can take the script, by its name. */
export function pageTypeOf(path: string): string | undefined {
  return hasFileType(path, 'html') ? HTML_TYPE : hasFileType(path, 'xhtml') ? XHTML_TYPE : undefined;
}

/** A page with XSLTProcessor as its first script, and no other byte changed. `root` is the site's address from there. */
export function withPolyfill({ mediaType, body }: Content, root: string): Uint8Array {
  if (mediaType !== HTML_TYPE && mediaType !== XHTML_TYPE) return body;
  const { markup, toBytes } = markupIn(body);
  // A fragment that a script loads is no page.
  if (!/<(!doctype|(\w+:)?(html|head|body|script|title|frameset))\b/i.test(markup)) return body;
  const at = startOfHead(markup);
  const script = `<script${mediaType === XHTML_TYPE ? ` xmlns="${XHTML_NAMESPACE}"` : ''} src="${root}${POLYFILL_PATH}"></script>`;
  return toBytes(markup.slice(0, at) + script + markup.slice(at));
}

/** After the DOCTYPE, which decides the mode only if it comes first, and before any base or script. */
function startOfHead(markup: string): number {
  let start = /^(\ufeff|\xef\xbb\xbf)?/.exec(markup)?.[0].length ?? 0;
  let at = start;
  for (const token of tokensOf(markup.slice(start))) {
    at += token.source.length;
    const isFrame = token.kind === 'start' && /^(html|head)$/i.test(localName(token.name));
    if (isFrame || token.kind === 'declaration') start = at;
    else if (opens(token) || (token.kind === 'text' && token.source.trim())) break;
  }
  return start;
}
