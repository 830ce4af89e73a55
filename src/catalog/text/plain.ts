// Reads marked-up text as words. It copies bytes and decodes them once, since it runs on every file of a collection.
import { ELEMENT, TEXT } from '../../engine/xml/tree.js';
import { INLINE_KINDS } from '../vocabulary.js';
import type { Markup } from './format.js';

const SPACE = 0x20;
const COMMA = 0x2c;
const INLINE = new Set<string | undefined>([...INLINE_KINDS, 'choice']);

/**
 * An element's text on one line. Deletions and the readings that are not shown would run into the words around them,
 * so `includesAll` appends them at the end. Without it, they and the notes are left out.
 */
export function readWords(markup: Markup, top: number, includesAll = false): string {
  const { tree } = markup;
  if (tree.kindOf(top) !== ELEMENT) return tree.valueOf(top).trim();
  const { text } = tree;
  const last = tree.endOf(top);
  const bytes = Buffer.allocUnsafe(tree.startOf(last) - tree.startOf(top) + 3 * (last - top));
  let length = 0;
  let isJoining = false;
  const separate = (): void => {
    if (length && bytes[length - 1] !== SPACE) bytes[length++] = SPACE;
  };
  const copy = (node: number): void => {
    let skipsSpace = isJoining || !length || bytes[length - 1] === SPACE;
    let to = length;
    for (let at = tree.startOf(node), end = tree.startOf(node + 1); at < end; at += 1) {
      const byte = text[at] ?? 0;
      if (byte > SPACE) bytes[to++] = byte;
      else if (!skipsSpace) bytes[to++] = SPACE;
      skipsSpace = byte <= SPACE;
    }
    isJoining &&= to === length;
    length = to;
  };

  const subtrees = [top];
  const unshown = new Set<number>();
  const choices = new Set<number>();
  for (const subtree of subtrees) {
    const ends: number[] = [];
    for (let node = subtree, end = tree.endOf(subtree); node < end;) {
      let next = node + 1;
      if (tree.kindOf(node) === TEXT) {
        if (!choices.has(tree.parentOf(node)) || !tree.isSpace(node)) copy(node);
      } else if (tree.kindOf(node) === ELEMENT) {
        const kind = markup.kindOf(node);
        const isReading = choices.has(tree.parentOf(node));
        const isAside = isReading
          ? unshown.has(node)
          : kind === 'deleted' || kind === 'aside' || (kind === 'note' && !includesAll);
        if (isAside && node !== subtree) {
          if (includesAll) subtrees.push(node);
          next = tree.endOf(node);
        } else if (kind === 'join') {
          if (bytes[length - 1] === SPACE) length -= 1;
          isJoining = true;
        } else if (kind === 'choice') {
          choices.add(node);
          for (const other of markup.splitChoice(node).others) unshown.add(other);
        } else if (!isReading && !INLINE.has(kind)) {
          if (kind === 'part' && length && markup.needsComma(node)) {
            if (bytes[length - 1] === SPACE) length -= 1;
            bytes[length++] = COMMA;
          }
          separate();
          ends.push(tree.endOf(node));
        }
      }
      for (node = next; ends.length && ends[ends.length - 1] === node; ends.pop()) separate();
    }
    separate();
  }
  return bytes.toString('utf8', 0, Math.max(0, length - 1));
}
