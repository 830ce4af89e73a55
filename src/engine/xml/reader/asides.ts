// What may stand both in a DTD and in content: the XML declaration, comments and instructions.
import { latin1Text } from '../../platform.js';
import { GREATER } from './bytes.js';
import type { Scanner } from './scanner.js';

/** People leave a blank line, and editors a second byte-order mark, before a declaration. */
const DECLARATION = /^(?:\xef\xbb\xbf)*[ \t\n]*<\?xml(?=[ \t\n])/;
const HEAD_BYTES = 1024;

const SETTINGS = {
  version: [/^1\.\d+$/, 'like 1.0'],
  encoding: [/^[a-z\d][\w.-]*$/i, 'a name like UTF-8'],
  standalone: [/^(yes|no)$/, 'yes or no'],
} as const;

export type XmlDeclaration = Partial<Record<keyof typeof SETTINGS, string>>;

/** Passes the start of an XML declaration, and tells whether the file has one. */
export function takeDeclarationStart(scanner: Scanner): boolean {
  scanner.at = DECLARATION.exec(latin1Text(scanner.bytes, HEAD_BYTES))?.[0].length ?? 0;
  return scanner.at > 0;
}

/** XML 1.0, sections 2.8 and 4.3.1. A document's must give the version, and any other file's the encoding. */
export function readDeclaration(scanner: Scanner, required: 'version' | 'encoding'): XmlDeclaration {
  const declaration: XmlDeclaration = {};
  if (!takeDeclarationStart(scanner)) return declaration;
  let isSpaced = scanner.skipSpace();
  for (const name of Object.keys(SETTINGS) as (keyof typeof SETTINGS)[]) {
    const isAllowed = isSpaced && (name !== 'standalone' || required === 'version');
    if (!isAllowed || !scanner.take(name)) {
      if (name === required) scanner.expected(`${name}="…" in the XML declaration`);
      continue;
    }
    scanner.skipSpace();
    scanner.expect('=', `after ${name}`);
    scanner.skipSpace();
    const [valid, wanted] = SETTINGS[name];
    const value = (declaration[name] = scanner.literal(`the ${name}`));
    if (!valid.test(value))
      scanner.fail(`In the XML declaration, ${name} is "${value}"; it must be ${wanted}`);
    isSpaced = scanner.skipSpace();
  }
  scanner.expect('?>', 'to end the XML declaration');
  return declaration;
}

/** After its "<!--". */
export function readComment(scanner: Scanner): Uint8Array {
  const text = scanner.through('--', 'The comment');
  if (scanner.peek() !== GREATER) scanner.fail('A comment may hold "--" only in the "-->" that ends it');
  scanner.at += 1;
  return text;
}

/** After its "<?". */
export function readInstruction(scanner: Scanner): { target: string; text: Uint8Array } {
  const { text: target } = scanner.nameWithNoColon("an instruction's name");
  if (target.toLowerCase() === 'xml')
    scanner.fail('An XML declaration must come first in the file, and start as <?xml version="1.0"');
  if (!scanner.skipSpace() && !scanner.sees('?>')) scanner.expected(`a space after <?${target}`);
  return { target, text: scanner.through('?>', 'The instruction') };
}
