import { isAscii, isUtf8 } from 'node:buffer';
import type { FileContent } from '../files/files.js';
import { iconv } from './iconv.js';

export class EncodingError extends Error {
  constructor(
    message: string,
    readonly line: number,
  ) {
    super(message);
  }
}

/** How a file starts in each encoding that shows itself, longest first: by its mark, or by "<" or a space. */
const SIGNATURES: [RegExp, string][] = [
  [/^(\xff\xfe|[<\s]\0)\0\0/, 'UTF-32LE'],
  [/^\0\0(\xfe\xff|\0[<\s])/, 'UTF-32BE'],
  [/^(\xff\xfe|[<\s]\0)/, 'UTF-16LE'],
  [/^(\xfe\xff|\0[<\s])/, 'UTF-16BE'],
  [/^\xef\xbb\xbf/, 'UTF-8'],
];
/** "<?xm" in EBCDIC. */
const EBCDIC = /^Lo\xa7\x94/;
const DECLARATION = /^(\ufeff*[ \t\r\n]*)(<\?xml[ \t\r\n][^>]*>)/;
const ENCODING = /([ \t\r\n]encoding[ \t\r\n]*=[ \t\r\n]*)(["'])([^"']*)\2/;
const HEAD_BYTES = 1024;

/** The encoding of XML, ranked as in RFC 7303: the byte-order mark, the charset parameter, the declaration. */
export function encodingOf({ bytes, charset }: FileContent): string | undefined {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const shown = SIGNATURES.find(([signature]) => signature.test(head))?.[1];
  if (shown) return shown;
  if (EBCDIC.test(head)) return 'EBCDIC';
  const named = charset ?? ENCODING.exec(DECLARATION.exec(head)?.[2] ?? '')?.[3];
  // The bytes are not wide, so an editor has saved the file again and left its declaration alone.
  return named && /^(utf-?(16|32)|ucs|unicode$)/i.test(named) ? 'UTF-8' : named;
}

/** Decodes, with U+FFFD for what cannot be read. Nothing, if the encoding is not known here. */
export function decode(bytes: Buffer, encoding: string): string | undefined {
  // As in browsers: Windows calls its own code page by the name of the standard that it extends.
  const actual = /^((iso[-_]?)?8859[-_]1|latin-?1|l1)$/i.test(encoding) ? 'windows-1252' : encoding;
  if (/^utf-8$/i.test(actual)) return bytes.toString().replace(/^\ufeff/, '');
  if (/^(windows-1252|(us-)?ascii)$/i.test(actual) && isAscii(bytes)) return bytes.toString('latin1');
  if (!iconv().encodingExists(actual)) return undefined;
  const text = iconv().decode(bytes, actual);
  if (!/^(windows|cp)-?(125\d|874)$/i.test(actual)) return text;
  // Browsers read the bytes below 0xA0 that such a code page leaves unused as the controls of that number.
  return text.replaceAll('\ufffd', (unknown, at: number) =>
    (bytes[at] ?? 0) < 0xa0 ? String.fromCharCode(bytes[at] ?? 0) : unknown,
  );
}

/** XML or its start as text, for looking into. Unlike `toUtf8` it never fails. Nothing, if the encoding is not known here. */
export function roughTextOf(content: FileContent): string | undefined {
  return decode(content.bytes, encodingOf(content) ?? 'UTF-8');
}

/**
 * XML as people save it, made into what libxml2 reads without a guess. Every line keeps its number.
 * `inherited` is the encoding of the document, for a DTD or entity that names none and is not UTF-8.
 */
export function toUtf8(content: FileContent, inherited?: string): Buffer {
  const { bytes, charset } = content;
  const validUtf8 = isUtf8(bytes);
  const encoding = encodingOf(content) ?? (validUtf8 ? undefined : inherited) ?? 'UTF-8';
  if (/^utf-?8$/i.test(encoding)) {
    if (validUtf8) return withPlainDeclaration(bytes);
    throw contradiction(encoding, lineOfInvalidUtf8(bytes), 'windows-1252');
  }
  const text = decode(bytes, encoding);
  // libxml2 knows a few more, and names the one that it does not.
  if (text === undefined) return bytes;

  const isWide = /^utf/i.test(encoding);
  // Text in a code page is never valid UTF-8 by chance, but for a few characters. A header is believed.
  if (!isWide && !charset && validUtf8 && !isAscii(bytes) && text.length === bytes.length)
    throw contradiction(encoding, lineAt(text, text.search(/[^\0-\x7f]/)), 'UTF-8');
  if (!isWide && text.includes('\ufffd'))
    throw contradiction(encoding, lineAt(text, text.indexOf('\ufffd')), validUtf8 ? 'UTF-8' : 'windows-1252');
  return withPlainDeclaration(Buffer.from(text));
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

/** Puts the declaration first and makes it say UTF-8. Most files need neither, and are not copied. */
function withPlainDeclaration(utf8: Buffer): Buffer {
  const [whole, before = '', declaration = ''] = DECLARATION.exec(utf8.toString('utf8', 0, HEAD_BYTES)) ?? [];
  if (whole === undefined) return utf8;
  if (!before && /^utf-8$/i.test(ENCODING.exec(declaration)?.[3] ?? 'UTF-8')) return utf8;
  const plain = declaration
    .replace(ENCODING, '$1"UTF-8"')
    .replace(/\?>$/, `${before.replaceAll('\ufeff', '')}?>`);
  return Buffer.concat([Buffer.from(plain), utf8.subarray(Buffer.byteLength(whole))]);
}

function lineOfInvalidUtf8(bytes: Buffer): number {
  const lines = bytes.toString('latin1').split(/\r\n?|\n/);
  return lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1;
}

function contradiction(encoding: string, line: number, likely: string): EncodingError {
  return new EncodingError(
    `The bytes on this line are not ${encoding}; save the file as ${encoding}, or name its real encoding, as in <?xml version="1.0" encoding="${likely}"?>`,
    line,
  );
}
