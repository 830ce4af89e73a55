import type { XmlDocument, XmlElement } from 'libxml2-wasm';
import { withXml, type XmlInput } from './parse.js';
import { tokensOf } from './tokens.js';

/** What a rule can match. */
export interface DocumentType {
  systemId?: string;
  publicId?: string;
  rootName: string;
  rootNamespace: string;
}

export interface ParsedDocument {
  type: DocumentType;
  /** For an error about the DOCTYPE. */
  doctypeLine: number;
  /** UTF-8 that needs no DTD: entities are expanded and attribute defaults written out. */
  xml: Uint8Array;
}

export function parseDocument(input: XmlInput): ParsedDocument {
  return withXml(input, (document) => {
    const { root } = document;
    const names = { rootName: root.name, rootNamespace: root.namespaceUri };
    const before = outsideRoot(document, 'preceding');
    const after = outsideRoot(document, 'following');
    const xml = Buffer.concat([before, serialize(root), after]);
    root.remove();
    return { type: { ...names, ...doctypeOf(document) }, doctypeLine: doctypeLineOf(input.bytes), xml };
  });
}

/** libxml2-wasm's own toString garbles a character that straddles two of its chunks. */
export function serialize(node: XmlElement | XmlDocument): Buffer {
  const chunks: Buffer[] = [];
  const write = (chunk: Uint8Array): number => {
    chunks.push(Buffer.from(chunk));
    return chunk.length;
  };
  node.save({ write, close: () => true }, { format: false, encoding: 'utf-8' });
  return Buffer.concat(chunks);
}

function outsideRoot(document: XmlDocument, side: 'preceding' | 'following'): Buffer {
  const nodes = document.find(`/*/${side}-sibling::comment() | /*/${side}-sibling::processing-instruction()`);
  const written = nodes.map((node) => {
    const target = node.eval('name()') as string;
    return target ? `<?${target} ${node.content}?>` : `<!--${node.content}-->`;
  });
  return Buffer.from(written.join(''));
}

/** libxml2-wasm has no getter for the identifiers, so they are read from its serialization. */
function doctypeOf(document: XmlDocument): Pick<DocumentType, 'systemId' | 'publicId'> {
  const prolog = serialize(document).toString();
  for (const { offset } of tokensOf(prolog)) {
    if (!prolog.startsWith('<!DOCTYPE', offset)) continue;
    const ids = /^<!DOCTYPE \S+ (?:SYSTEM|PUBLIC (["'])([^]*?)\1) (["'])([^]*?)\3/.exec(prolog.slice(offset));
    return { publicId: ids?.[2], systemId: ids?.[4] };
  }
  return {};
}

/** libxml2 keeps no line for it. Without its NULs, UTF-16 reads well enough as Latin-1. */
function doctypeLineOf(bytes: Buffer): number {
  const start = bytes.toString('latin1', 0, 65_536).replaceAll('\0', '');
  return start.slice(0, start.indexOf('<!DOCTYPE') + 1).split('\n').length;
}
