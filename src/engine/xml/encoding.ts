import {
  browserDecoder,
  decodeText,
  encodeText,
  isAscii,
  isEncoding,
  isUtf8,
  latin1Text,
  utf8SlicesOf,
} from '../platform.js';
import type { FileContent } from './input.js';

export class EncodingError extends Error {
  constructor(
    message: string,
    /** The text up to the fault. */
    readonly before = '',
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
const DECLARED = /^[ \t\r\n]*<\?xml(?=[ \t\r\n])[^>]*?[ \t\r\n]encoding[ \t\r\n]*=[ \t\r\n]*["']([^"'>]*)/;
const UTF_8 = /^utf-?8$/i;
const UNICODE = /^(utf-?(16|32)|ucs|iso-10646|(x-|cs)?unicode(?!.*7)|char$)/i;
const HEAD_BYTES = 1024;
/** How much of an HTML file's start is searched for its charset and language. */
export const HTML_HEAD_BYTES = 4096;
const META_CHARSET = /<meta\b[^>]{0,200}?charset\s*=\s*["']?([\w.:-]+)/i;
/** Labels that libxml2 or iconv know, without punctuation, and how a browser spells each. */
const BROWSER_LABELS: [RegExp, string][] = [
  [/^((iso)?(88591|latin1)|l1)$/, 'windows-1252'],
  [/^(?:windows|cp)(125\d|874)$/, 'windows-$1'],
  [/^iso2022jp$/, 'iso-2022-jp'],
  [/^iso646$/, 'us-ascii'],
  [/^bigfive$/, 'big5'],
  [/^ksx1001$/, 'euc-kr'],
];

/** The encoding of XML, ranked as in RFC 7303: the byte-order mark, the charset parameter, the declaration. */
export function encodingOf({ bytes, charset }: FileContent): string | undefined {
  const head = latin1Text(bytes, HEAD_BYTES);
  const shown = SIGNATURES.find(([signature]) => signature.test(head))?.[1];
  if (shown) return shown;
  if (EBCDIC.test(head)) return 'EBCDIC';
  const named = charset ?? DECLARED.exec(head)?.[1];
  // The bytes are not wide, so an editor has saved the file again and left its declaration alone.
  return named && UNICODE.test(named) ? 'UTF-8' : named;
}

/** Decodes as a browser would, or else as iconv would, with U+FFFD for bad bytes. Undefined for an unknown label. */
export function decode(bytes: Uint8Array, label: string): string | undefined {
  const bare = label.toLowerCase().replace(/[^a-z\d]/g, '');
  const alias = BROWSER_LABELS.find(([pattern]) => pattern.test(bare));
  const name = alias ? bare.replace(...alias) : label;
  // These two cases are most files, and need no library to be loaded.
  if (UTF_8.test(name)) return utf8SlicesOf(withoutMark(bytes))();
  if (/^(windows-1252|(us-)?ascii)$/i.test(name) && isAscii(bytes)) return latin1Text(bytes);
  // A browser's decoder would replace a lone surrogate, which `toUtf8` must report.
  const decoder = /^utf-?16/i.test(name) ? undefined : browserDecoder(name);
  return decoder?.decode(bytes) ?? (isEncoding(name) ? decodeText(bytes, name) : undefined);
}

/** Whether a charset parameter names an encoding of text. Servers also send "none", "binary" and the like. */
export function isCharset(name: string): boolean {
  return (
    !/^(binary|base64|hex)$/i.test(name) &&
    (UNICODE.test(name) || decode(new Uint8Array(), name) !== undefined)
  );
}

/** An HTML file's text. Without a byte-order mark or a named charset, it is UTF-8 if it can be, or else windows-1252. */
export function decodeHtml(content: FileContent): string {
  const { bytes } = content;
  const [, meta] = META_CHARSET.exec(latin1Text(bytes, HTML_HEAD_BYTES)) ?? [];
  // If the <meta> tag is readable as ASCII, the file is not UTF-16, whatever the tag says.
  const named = [encodingOf(content), meta?.replace(/^utf-?16.*/i, 'UTF-8')].find(
    (name) => name && isCharset(name),
  );
  return decode(bytes, named ?? (isUtf8(bytes) ? 'UTF-8' : 'windows-1252')) ?? '';
}

/** XML or its start as text, for looking into. Nothing, if the encoding is not known here. */
export function roughTextOf(content: FileContent): string | undefined {
  return decode(content.bytes, encodingOf(content) ?? 'UTF-8');
}

/** The start of some XML as UTF-8, or nearly so. Unlike `toUtf8` it never fails. */
export function roughUtf8Of(content: FileContent): Uint8Array {
  const encoding = encodingOf(content) ?? 'UTF-8';
  const text = UTF_8.test(encoding) ? undefined : decode(content.bytes, encoding);
  return text === undefined ? withoutMark(content.bytes) : encodeText(text);
}

/**
 * XML as people save it, in UTF-8 with no byte-order mark. Most files are not copied.
 * `inherited` is the encoding of the document, for a DTD or entity that names none and is not UTF-8.
 */
export function toUtf8(content: FileContent, inherited?: string): Uint8Array {
  const { bytes, charset } = content;
  const validUtf8 = isUtf8(bytes);
  const encoding = encodingOf(content) ?? (validUtf8 ? undefined : inherited) ?? 'UTF-8';
  if (validUtf8 && UTF_8.test(encoding)) return withoutMark(bytes);
  const text = decode(bytes, encoding);
  if (text === undefined) throw new EncodingError(`The encoding "${encoding}" is not known`);

  const refuse = (fault: RegExp, likely: string): void => {
    const at = text.search(fault);
    if (at < 0) return;
    throw new EncodingError(
      `The bytes on this line are not ${encoding}; save the file as ${encoding}, or name its real encoding, as in <?xml version="1.0" encoding="${likely}"?>`,
      text.slice(0, at),
    );
  };
  if (/^utf-?(16|32)/i.test(encoding)) refuse(/\p{Surrogate}/u, 'UTF-8');
  else {
    // Text in a code page is never valid UTF-8 by chance, but for a few characters. A header is believed.
    if (!charset && validUtf8 && text.length === bytes.length) refuse(/[^\0-\x7f]/, 'UTF-8');
    refuse(/\ufffd/, validUtf8 ? 'UTF-8' : 'windows-1252');
  }
  return encodeText(text);
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r\n?|\n/).length;
}

function withoutMark(utf8: Uint8Array): Uint8Array {
  return utf8[0] === 0xef && utf8[1] === 0xbb && utf8[2] === 0xbf ? utf8.subarray(3) : utf8;
}
