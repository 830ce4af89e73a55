// Validates against a DTD or a schema with libxml2. That is slow to load, so import this only where it is needed.
import type * as Libxml from 'libxml2-wasm';
import type { Fault } from '../engine/errors.js';
import { encodeText, utf8SlicesOf } from '../engine/platform.js';
import { parseDocument } from '../engine/xml/document.js';
import { encodingOf, toUtf8 } from '../engine/xml/encoding.js';
import type { FileContent, XmlInput } from '../engine/xml/input.js';
import { asUrl } from '../engine/xml/reader/entities.js';

const {
  ParseOption,
  XmlBufferInputProvider,
  xmlCleanupInputProvider,
  XmlDocument,
  XmlLibError,
  xmlRegisterInputProvider,
  XsdValidator,
} = await import('libxml2-wasm');

const { XML_PARSE_NOENT, XML_PARSE_HUGE, XML_PARSE_BIG_LINES, XML_PARSE_NO_SYS_CATALOG } = ParseOption;

function combineOptions(...options: Libxml.ParseOption[]): Libxml.ParseOption {
  const all = [XML_PARSE_NOENT, XML_PARSE_HUGE, XML_PARSE_BIG_LINES, XML_PARSE_NO_SYS_CATALOG, ...options];
  return all.reduce((bits, option) => bits | option);
}

const [ERROR, FATAL] = [2, 3];
/** libxml2 messages that are not validity errors, or that our own parser has already reported. */
const IGNORED_MESSAGES = /no DTD found|^Entity '.*' not defined|is not a valid URI|^xml:(id|space)/;

/** Returns a document's DTD validation errors, or one "not-found" fault if it cannot be validated. */
export function findValidityErrors(input: XmlInput): Fault[] {
  const { name, files, code } = input;
  const { missing, tree } = parseDocument(input);
  const notValidated = (cause: string): Fault[] => [{ code: 'not-found', file: name, cause }];
  if (missing.length) return notValidated(`${missing.join(', ')} is missing, remote or outside the site`);
  if (!tree.dtd) return [];

  const buffers = new XmlBufferInputProvider({});
  xmlRegisterInputProvider({
    // Claim every URL, so that libxml2 never opens one itself.
    match: () => true,
    open(url) {
      const content = files.read(files.nameOf(url) ?? '');
      buffers.addBuffer(url, content ? normalizeXml(content, encodingOf(input)) : new Uint8Array());
      return buffers.open(url);
    },
    read: (handle, target) => buffers.read(handle, target),
    close: (handle) => buffers.close(handle),
  });
  const problems = catchLibxmlErrors(() => {
    const option = combineOptions(ParseOption.XML_PARSE_DTDVALID);
    XmlDocument.fromBuffer(normalizeXml(input), { url: files.urlOf(name), option }).dispose();
  });
  xmlCleanupInputProvider();
  const fatal = problems.find(({ level }) => level === FATAL);
  if (fatal) return notValidated(fatal.message.trim());
  return problems
    .filter(({ level, message }) => level === ERROR && !IGNORED_MESSAGES.test(message))
    .map(({ file = '', line, message }) => ({
      code,
      file: files.nameOf(file) ?? name,
      line,
      cause: message.trim(),
    }));
}

/** Returns a function that finds the first XML Schema violation in a well-formed document. */
export function createSchemaValidator(
  schema: Uint8Array,
): (content: FileContent) => Libxml.ErrorDetail | undefined {
  // The validator reads from its schema's document, so both live as long as the function does.
  const source = XmlDocument.fromBuffer(schema);
  const kept = { source, validator: XsdValidator.fromDoc(source) };
  const option = combineOptions(ParseOption.XML_PARSE_DTDATTR, ParseOption.XML_PARSE_NO_XXE);
  return (content) => {
    let document: Libxml.XmlDocument | undefined;
    const [first] = catchLibxmlErrors(() => {
      kept.validator.validate((document = XmlDocument.fromBuffer(normalizeXml(content), { option })));
    });
    document?.dispose();
    return first;
  };
}

function catchLibxmlErrors(work: () => void): Libxml.ErrorDetail[] {
  try {
    work();
    return [];
  } catch (error) {
    if (error instanceof XmlLibError) return error.details;
    throw error;
  }
}

/** Converts to UTF-8 and fixes what our parser accepts but libxml2 rejects. Line numbers are preserved. */
function normalizeXml(content: FileContent, inherited?: string): Uint8Array {
  const text = utf8SlicesOf(toUtf8(content, inherited))()
    .replace(
      /^\s*<\?xml\s[^>]*>/,
      (start) =>
        `<?xml version="1.0" encoding="UTF-8"${/\sstandalone\s*=\s*.\w+./.exec(start)?.[0].replace(/\s+/g, ' ') ?? ''}${start.replace(/[^\r\n]/g, '')}?>`,
    )
    .replace(
      /(<!(?:DOCTYPE|ENTITY)\s[^"'<>]*(?:SYSTEM|PUBLIC\s+(?:"[^"]*"|'[^']*'))\s+)(["'])(.*?)\2/g,
      (_, before: string, quote: string, systemId: string) => before + quote + asUrl(systemId) + quote,
    );
  return encodeText(text);
}
