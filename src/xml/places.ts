import { LRUCache } from 'lru-cache';
import { MEGABYTE } from '../limits.js';
import { parseDocument } from './document.js';
import { roughTextOf } from './encoding.js';
import type { XmlInput } from './input.js';
import { opens, tokensOf } from './markup.js';
import { ATTRIBUTE, Tree } from './tree.js';

/** Where the start tag of each element begins, from 1, by its node in the file's tree. 0 if it is from an entity. */
export interface Places {
  lines: Int32Array;
  columns: Int32Array;
  publicId?: string;
}

const MARK = 'trifold-place';

const lately = new LRUCache<string, Places & { bytes: Buffer }>({
  maxSize: 64 * MEGABYTE,
  sizeCalculation: ({ bytes, lines }) => bytes.length + 2 * lines.byteLength,
});

export function placesIn(input: XmlInput): Places {
  const known = lately.get(input.name);
  if (known?.bytes.equals(input.bytes)) return known;
  const places = found(input);
  lately.set(input.name, { ...places, bytes: input.bytes });
  return places;
}

/** libxml2 keeps no columns, and no line past 65,535. So each tag is given its place, and the file is parsed again. */
function found(input: XmlInput): Places {
  const { tree: data, prolog } = parseDocument({
    ...input,
    bytes: Buffer.from(marked(roughTextOf(input) ?? '')),
    charset: 'UTF-8',
  });
  const tree = new Tree(data);
  const [lines, columns] = [new Int32Array(tree.size), new Int32Array(tree.size)];
  for (let node = 0, marks = 0; node < tree.size; node += 1) {
    if (tree.kindOf(node) !== ATTRIBUTE || tree.nameOf(node).qualified !== MARK) continue;
    const [line = 0, column = 0] = tree.valueOf(node).split(' ').map(Number);
    const element = tree.parentOf(node) - marks;
    [lines[element], columns[element]] = [line, column];
    marks += 1;
  }
  return { lines, columns, publicId: prolog.publicId };
}

function marked(text: string): string {
  let [line, column] = [1, 1];
  return Array.from(tokensOf(text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n')), (token) => {
    const { source, name } = token;
    const written = opens(token)
      ? `<${name} ${MARK}="${line} ${column}"${source.slice(1 + name.length)}`
      : source;
    for (const character of source) {
      if (character === '\n') [line, column] = [line + 1, 1];
      else column += 1;
    }
    return written;
  }).join('');
}
