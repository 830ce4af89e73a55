import { encodeText, isEncoding } from '../platform.js';
import { textIn } from '../xml/events.js';
import { referenceTo } from '../xml/write.js';
import { replaceOutside, type Charset } from './charset.js';
import { writeHtml } from './html/writer.js';
import { indented } from './indent.js';
import { htmlDoctypeOf, identifiersOf, isHtml, isText, rootOf, type Result } from './result.js';
import { declarationOf, xmlBytes } from './xml.js';

/** The details in which processors write a result differently. */
interface WritingOptions {
  keepsMeta?: boolean;
  /** The XML declaration names an encoding only if xsl:output does. */
  omitsDefaultEncoding?: boolean;
  /** Written after the DOCTYPE and at the end of XML. The default is a line break, but none after final text. */
  lineEnd?: string;
  spacesEmptyTags?: boolean;
}

/** The bytes that a stylesheet's own xsl:output asks for, with no profile to overrule it. */
export function writeAsDeclared(result: Result, options: WritingOptions = {}): Uint8Array {
  const { keepsMeta = false, omitsDefaultEncoding, lineEnd, spacesEmptyTags } = options;
  const { events, output, keepsControls } = result;
  const charset = declaredCharsetOf(result);
  if (isText(result)) return encodeText(replaceOutside(charset, textIn(events), referenceTo), charset);
  if (isHtml(result))
    return writeHtml(events, {
      charset,
      doctype: htmlDoctypeOf(output),
      asDeclared: true,
      scriptUrls: true,
      keepsControls,
      keepsMeta,
    });

  const last = events.at(-1);
  const isBare = /^(yes|true|1)$/.test(output['omit-xml-declaration'] ?? '');
  const named = omitsDefaultEncoding && !output.encoding ? undefined : charset;
  return xmlBytes(output.indent === 'yes' ? indented(events) : events, output, charset, {
    declaration: isBare ? '' : `${declarationOf(output, named, output.version === '1.1' ? '1.1' : '1.0')}\n`,
    doctype:
      output['doctype-system'] &&
      `<!DOCTYPE ${rootOf(result)?.qualified ?? ''} ${identifiersOf(output) ?? ''}>${lineEnd ?? '\n'}`,
    ending: lineEnd ?? (typeof last === 'object' && last.kind !== 'raw' ? '\n' : ''),
    spacesEmptyTags,
  });
}

function declaredCharsetOf({ output: { encoding } }: Result): Charset {
  return encoding && isEncoding(encoding) ? encoding : 'UTF-8';
}

export function asDeclared(result: Result): { body: Uint8Array; charset: Charset; mediaType: string } {
  const usual = isText(result) ? 'text/plain' : isHtml(result) ? 'text/html' : 'application/xml';
  const mediaType = result.output['media-type']?.trim() || usual;
  return { body: writeAsDeclared(result), charset: declaredCharsetOf(result), mediaType };
}
