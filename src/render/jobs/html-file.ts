// Reads an HTML file as if it were a transform's result, so that it can be converted in the same way.
import { canonicalTag } from '../../catalog/values/language-tags.js';
import type { Result } from '../../engine/output/result.js';
import type { Prolog } from '../../engine/xml/document.js';
import { decodeHtml, HTML_HEAD_BYTES } from '../../engine/xml/encoding.js';
import type { FileContent } from '../../engine/xml/input.js';
import { withoutControls } from '../../engine/xml/text.js';

/** A placeholder prolog for HTML files. "#html" is not a valid XML name, so no real document has this root. */
export const HTML_PROLOG: Prolog = { rootName: '#html', rootNamespace: '', stylesheetLinks: [] };

export function readHtml(content: FileContent): Result & { language?: string } {
  const text = withoutControls(decodeHtml(content));
  const [, language = ''] =
    /<html\b[^>]{0,500}?\blang\s*=\s*["']?([\w-]+)/i.exec(text.slice(0, HTML_HEAD_BYTES)) ?? [];
  return { events: [{ kind: 'raw', text }], output: { method: 'html' }, language: canonicalTag(language) };
}
