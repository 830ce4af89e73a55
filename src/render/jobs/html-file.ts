// Reads an HTML file as if it were a transform's result, so that it can be converted in the same way.
import { canonicalTag } from '../../catalog/values/language-tags.js';
import type { Result } from '../../engine/output/result.js';
import { isUtf8, latin1Text } from '../../engine/platform.js';
import type { Prolog } from '../../engine/xml/document.js';
import { decode, encodingOf, isCharset } from '../../engine/xml/encoding.js';
import type { FileContent } from '../../engine/xml/input.js';
import { withoutControls } from '../../engine/xml/text.js';

/** A placeholder prolog for HTML files. "#html" is not a valid XML name, so no real document has this root. */
export const HTML_PROLOG: Prolog = { rootName: '#html', rootNamespace: '', stylesheetLinks: [] };

const HEAD_BYTES = 4096;
const META_CHARSET = /<meta\b[^>]{0,200}?charset\s*=\s*["']?([\w.:-]+)/i;

export function readHtml(content: FileContent): Result & { language?: string } {
  const { bytes } = content;
  const [, meta] = META_CHARSET.exec(latin1Text(bytes, HEAD_BYTES)) ?? [];
  // If the <meta> tag is readable as ASCII, the file is not UTF-16, whatever the tag says.
  const named = [encodingOf(content), meta?.replace(/^utf-?16.*/i, 'UTF-8')].find(
    (name) => name && isCharset(name),
  );
  const text = withoutControls(decode(bytes, named ?? (isUtf8(bytes) ? 'UTF-8' : 'windows-1252')) ?? '');
  const [, language = ''] =
    /<html\b[^>]{0,500}?\blang\s*=\s*["']?([\w-]+)/i.exec(text.slice(0, HEAD_BYTES)) ?? [];
  return { events: [{ kind: 'raw', text }], output: { method: 'html' }, language: canonicalTag(language) };
}
