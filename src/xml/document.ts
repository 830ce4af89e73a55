import type { XmlDocument, XmlElement } from 'libxml2-wasm';
import { TrifoldError } from '../errors.js';
import { lineAt, roughTextOf } from './encoding.js';
import { decoded, withUtf8, type XmlInput } from './parse.js';
import { piecesOf } from './pieces.js';
import { readProlog, type Prolog } from './prolog.js';
import { SharedWriter, weighed } from './shared-memory.js';

export interface ParsedDocument {
  prolog: Prolog;
  /** For an error about the DOCTYPE. */
  doctypeLine: number;
  /** The document with its root emptied, as libxml2 writes it. It holds the DOCTYPE. */
  skeleton: string;
  /** UTF-8 that needs no DTD: entities are expanded and attribute defaults written out. It is in shared memory. */
  xml: Uint8Array;
}

export function parseDocument(input: XmlInput): ParsedDocument {
  const utf8 = decoded(input);
  const pieces = piecesOf(utf8);
  try {
    if (pieces) return joined(input, pieces, utf8.length);
  } catch (error) {
    // A cut may be to blame. If not, the whole gives the error its true line.
    if (!(error instanceof TrifoldError)) throw error;
  }
  return joined(input, [utf8], utf8.length);
}

/** libxml2-wasm's own toString garbles a character that straddles two of its chunks. */
export function serialize(node: XmlElement | XmlDocument): Buffer {
  const chunks: Buffer[] = [];
  save(node, (chunk) => chunks.push(Buffer.from(chunk)));
  return Buffer.concat(chunks);
}

function save(node: XmlElement | XmlDocument, take: (chunk: Uint8Array) => void): void {
  const write = (chunk: Uint8Array): number => (take(chunk), chunk.length);
  node.save({ write, close: () => true }, { format: false, encoding: 'utf-8' });
}

function joined(input: XmlInput, pieces: Iterable<Buffer>, size: number): ParsedDocument {
  const xml = new SharedWriter(Math.ceil(size * 1.5));
  let about: Pick<ParsedDocument, 'prolog' | 'skeleton'> | undefined;
  let after = '';
  for (const piece of pieces) {
    withUtf8(input, piece, (document) => {
      if (about) appendContent(xml, document.root);
      else {
        xml.write(outsideRoot(document, 'preceding'));
        save(document.root, (chunk) => {
          xml.write(chunk);
        });
      }
      after = outsideRoot(document, 'following');
      about ??= describe(document);
    });
  }
  xml.write(after);
  return {
    ...(about as Pick<ParsedDocument, 'prolog' | 'skeleton'>),
    doctypeLine: doctypeLineOf(input),
    xml: weighed(xml.bytes()),
  };
}

/** Writes over the end tag so far, and leaves out the start tag. libxml2 escapes any ">" inside one. */
function appendContent(xml: SharedWriter, root: XmlElement): void {
  xml.length = xml.bytes().lastIndexOf('</');
  let inContent = false;
  save(root, (chunk) => {
    const from = inContent ? 0 : chunk.indexOf('>'.charCodeAt(0)) + 1;
    inContent ||= from > 0;
    if (inContent) xml.write(chunk.subarray(from));
  });
}

/** libxml2-wasm has no getter for the DOCTYPE's identifiers, so they are read from its serialization. */
function describe(document: XmlDocument): Pick<ParsedDocument, 'prolog' | 'skeleton'> {
  const { root } = document;
  const names = { rootName: root.name, rootNamespace: root.namespaceUri };
  // Not prependElement: the new element would borrow a namespace that is freed with the old root.
  document.createRoot('root');
  const skeleton = serialize(document).toString();
  return { prolog: { ...(readProlog(skeleton) as Prolog), ...names }, skeleton };
}

function outsideRoot(document: XmlDocument, side: 'preceding' | 'following'): string {
  const nodes = document.find(`/*/${side}-sibling::comment() | /*/${side}-sibling::processing-instruction()`);
  const written = nodes.map((node) => {
    const target = node.eval('name()') as string;
    return target ? `<?${target} ${node.content}?>` : `<!--${node.content}-->`;
  });
  return written.join('');
}

/** libxml2 keeps no line for it. */
function doctypeLineOf(input: XmlInput): number {
  const start = roughTextOf({ ...input, bytes: input.bytes.subarray(0, 65_536) }) ?? '';
  return lineAt(start, start.indexOf('<!DOCTYPE') + 1);
}
