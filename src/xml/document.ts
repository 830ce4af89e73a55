import type { XmlDocument, XmlElement } from 'libxml2-wasm';
import { decode, encodingOf, lineAt } from './encoding.js';
import { withXml, type XmlInput } from './parse.js';
import { readProlog, type Prolog } from './prolog.js';

export interface ParsedDocument {
  prolog: Prolog;
  /** For an error about the DOCTYPE. */
  doctypeLine: number;
  /** The document with its root emptied, as libxml2 writes it. It holds the DOCTYPE. */
  skeleton: string;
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
    // libxml2-wasm has no getter for the DOCTYPE's identifiers, so they are read from its serialization.
    root.prependElement('root');
    root.remove();
    const skeleton = serialize(document).toString();
    const prolog = { ...(readProlog(skeleton) as Prolog), ...names };
    return { prolog, skeleton, doctypeLine: doctypeLineOf(input), xml };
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

/** libxml2 keeps no line for it. */
function doctypeLineOf(input: XmlInput): number {
  const start = decode(input.bytes.subarray(0, 65_536), encodingOf(input) ?? 'UTF-8') ?? '';
  return lineAt(start, start.indexOf('<!DOCTYPE') + 1);
}
