// HTML that no stylesheet made, as a result that can be converted like any other.
import { canonicalTag } from '../../catalog/values/language-tags.js';
import type { Result } from '../../engine/output/result.js';
import { isUtf8, latin1Text } from '../../engine/platform.js';
import type { Prolog } from '../../engine/xml/document.js';
import { decode, encodingOf, isCharset } from '../../engine/xml/encoding.js';
import type { FileContent } from '../../engine/xml/input.js';
import { withoutControls } from '../../engine/xml/text.js';

/** Stands for the prolog of such a file. No root of XML can have this name. */
export const HTML_PROLOG: Prolog = { rootName: '#html', rootNamespace: '', stylesheetLinks: [] };

const HEAD_BYTES = 4096;
const META_CHARSET = /<meta\b[^>]{0,200}?charset\s*=\s*["']?([\w.:-]+)/i;

export function readHtml(content: FileContent): Result & { language?: string } {
  const { bytes } = content;
  const [, meta] = META_CHARSET.exec(latin1Text(bytes, HEAD_BYTES)) ?? [];
  // A file whose meta can be read as ASCII is not in UTF-16, whatever that says.
  const named = [encodingOf(content), meta?.replace(/^utf-?16.*/i, 'UTF-8')].find(
    (name) => name && isCharset(name),
  );
  const text = withoutControls(decode(bytes, named ?? (isUtf8(bytes) ? 'UTF-8' : 'windows-1252')) ?? '');
  const [, language = ''] =
    /<html\b[^>]{0,500}?\blang\s*=\s*["']?([\w-]+)/i.exec(text.slice(0, HEAD_BYTES)) ?? [];
  return { events: [{ kind: 'raw', text }], output: { method: 'html' }, language: canonicalTag(language) };
}
