import { encodeText, isEncoding } from '../platform.js';
import { isStart, textIn } from '../xml/events.js';
import { referenceTo } from '../xml/write.js';
import { replaceOutside } from './charset.js';
import { writeHtml } from './html/writer.js';
import { indented } from './indent.js';
import { htmlDoctypeOf, identifiersOf, isText, rootOf, type Result } from './result.js';
import { declarationOf, xmlBytes } from './xml.js';

/** The bytes that a stylesheet's own xsl:output asks for, with no profile to overrule it. */
export function writeAsDeclared(result: Result): Uint8Array {
  const { events, output } = result;
  const charset = output.encoding && isEncoding(output.encoding) ? output.encoding : 'UTF-8';
  if (isText(result)) return encodeText(replaceOutside(charset, textIn(events), referenceTo), charset);
  if (output.method === 'html' || (!output.method && startsAsHtml(result)))
    return writeHtml(events, { charset, doctype: htmlDoctypeOf(output), asDeclared: true, scriptUrls: true });

  const last = events.at(-1);
  const isBare = /^(yes|true|1)$/.test(output['omit-xml-declaration'] ?? '');
  return xmlBytes(output.indent === 'yes' ? indented(events) : events, output, charset, {
    declaration: isBare
      ? ''
      : `${declarationOf(output, charset, output.version === '1.1' ? '1.1' : '1.0')}\n`,
    doctype:
      output['doctype-system'] &&
      `<!DOCTYPE ${rootOf(result)?.qualified ?? ''} ${identifiersOf(output) ?? ''}>\n`,
    ending: typeof last === 'object' && last.kind !== 'raw' ? '\n' : '',
  });
}

/** XSLT 1.0, section 16: the root is html in no namespace, with no text before it. */
function startsAsHtml(result: Result): boolean {
  const root = rootOf(result);
  if (root?.qualified.toLowerCase() !== 'html' || root.uri) return false;
  return !result.events
    .slice(0, Math.max(0, result.events.findIndex(isStart)))
    .some((event) => typeof event === 'string' && event.trim());
}
