import { ParseOption, XmlDocument, XmlParseError, type ErrorDetail } from 'libxml2-wasm';
import { TrifoldError, type ErrorCode, type Fault } from '../errors.js';
import type { FileContent, Files } from '../source/files.js';
import { EncodingError, encodingOf, toUtf8 } from './encoding.js';
import { withExternalFiles } from './external-files.js';
import { parseError, tooDeep } from './faults.js';

export interface XmlInput extends FileContent {
  name: string;
  /** Where its DTD and entities come from. */
  files: Files;
  /** What to call a fault in it. */
  code: ErrorCode;
}

const OPTIONS: number = [
  ParseOption.XML_PARSE_NOENT,
  ParseOption.XML_PARSE_DTDLOAD,
  ParseOption.XML_PARSE_DTDATTR,
  ParseOption.XML_PARSE_NOCDATA,
  ParseOption.XML_PARSE_BIG_LINES,
  ParseOption.XML_PARSE_NO_SYS_CATALOG,
  // We do not validate, so a repeated ID is no reason to refuse a catalog.
  ParseOption.XML_PARSE_SKIP_IDS,
  // Our own limits on size and depth replace libxml2's. Its limit on entity expansion stays.
  ParseOption.XML_PARSE_HUGE,
].reduce((all: number, option: number) => all | option, 0);

/** Stands in for a file that cannot be had: harmless in a DTD, and easy to find in content. */
const MISSING = 'trifold-missing';

/** Parses with entities expanded and attribute defaults applied. The tree lives only during `use`. */
export function withXml<T>(input: XmlInput, use: (document: XmlDocument) => T): T {
  return withUtf8(input, decoded(input), use);
}

/** The same, for the input's bytes once decoded, or a piece of them. */
export function withUtf8<T>(input: XmlInput, utf8: Buffer, use: (document: XmlDocument) => T): T {
  const missing: string[] = [];
  const { document, details } = attempt(input, utf8, missing, OPTIONS);
  if (!document) throw parseError(input, details, missing);
  try {
    if (missing.length) refuseMissingEntity(document, input, missing);
    refuseDeepNesting(document, input);
    return use(document);
  } finally {
    document.dispose();
  }
}

/** Where a well-formed document departs from its DTD. If a part of the DTD cannot be had, that is the one fault. */
export function validityErrors(input: XmlInput): Fault[] {
  const missing: string[] = [];
  const options = (OPTIONS | ParseOption.XML_PARSE_DTDVALID) & ~ParseOption.XML_PARSE_SKIP_IDS;
  const { document, details } = attempt(input, decoded(input), missing, options);
  document?.dispose();
  if (missing.length)
    return [
      {
        code: 'not-found',
        file: input.name,
        cause: `${missing.join(', ')} is missing, remote or outside the site`,
      },
    ];
  return details
    .filter(({ level, message }) => level > 1 && !message.includes('no DTD found'))
    .map((detail) => parseError(input, [detail], []).fault);
}

export function decoded(input: XmlInput, inherited?: string): Buffer {
  try {
    return toUtf8(input, inherited);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw new TrifoldError({ code: input.code, cause: error.message, file: input.name, line: error.line });
  }
}

function attempt(
  input: XmlInput,
  bytes: Buffer,
  missing: string[],
  option: number,
): { document?: XmlDocument; details: ErrorDetail[] } {
  const { files, code } = input;
  let readFailure: Error | undefined;
  const open = (url: string): Uint8Array => {
    const name = files.nameOf(url);
    try {
      const content = name === undefined ? undefined : files.read(name);
      if (name !== undefined && content) return decoded({ ...content, name, files, code }, encodingOf(input));
    } catch (error) {
      readFailure = error as Error;
    }
    return Buffer.from(`<?${MISSING} ${missing.push(name ?? url) - 1}?>`);
  };

  let document: XmlDocument | undefined;
  let details: ErrorDetail[];
  try {
    const options = { url: files.urlOf(input.name), option };
    document = withExternalFiles(open, () => XmlDocument.fromBuffer(bytes, options));
    details = document.warnings;
  } catch (error) {
    if (!(error instanceof XmlParseError)) throw error;
    details = error.details;
  }

  const repaired = withSystemIdsAsUrls(bytes, details);
  if (!repaired && !readFailure) return { document, details };
  document?.dispose();
  if (readFailure) throw readFailure;
  return attempt(input, repaired ?? bytes, missing, option);
}

/** libxml2 skips a system identifier with a space, an accent or a backslash, and people write those. */
function withSystemIdsAsUrls(bytes: Buffer, details: ErrorDetail[]): Buffer | undefined {
  for (const { message } of details) {
    const id = /^Can't resolve URI: (.*)/.exec(message)?.[1] ?? '';
    const url = id.replaceAll('\\', '/').replace(/[^\w/:.~%-]+|%(?![\da-f]{2})/gi, encodeURIComponent);
    const at = url === id ? -1 : bytes.indexOf(id);
    if (at >= 0)
      return Buffer.concat([
        bytes.subarray(0, at),
        Buffer.from(url),
        bytes.subarray(at + Buffer.byteLength(id)),
      ]);
  }
  return undefined;
}

function refuseMissingEntity(document: XmlDocument, { name, code }: XmlInput, missing: string[]): void {
  const gap = document.get(`/*//processing-instruction('${MISSING}')`);
  if (!gap) return;
  const cause = `The entity ${missing[Number(gap.content)] ?? ''} is missing, remote or outside the site`;
  throw new TrifoldError({ code, cause, file: name, line: gap.parent?.line });
}

function refuseDeepNesting(document: XmlDocument, { name, files }: XmlInput): void {
  const { maxDepth } = files.limits;
  // libxml2 limits the steps in one XPath, so go down in strides.
  const STRIDE = 100;
  const below = (node: Pick<XmlDocument, 'find'>, levels: number): number | undefined => {
    for (const found of node.find(`.${'/*'.repeat(Math.min(levels, STRIDE))}`)) {
      const line = levels > STRIDE ? below(found, levels - STRIDE) : found.line;
      if (line !== undefined) return line;
    }
    return undefined;
  };
  const line = below(document.root, maxDepth);
  if (line !== undefined) throw tooDeep(maxDepth, { file: name, line });
}
