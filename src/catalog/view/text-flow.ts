// Arranges a text's pieces as valid HTML. The formats allow a list inside a paragraph, or a paragraph in italics.
import { element, END, type XmlEvent } from '../../engine/xml/events.js';

export interface Box {
  name: string;
  attributes: Record<string, string> & { id?: string };
  content: Piece[];
  /** For a heading, how many sections are around it. */
  depth?: number;
}

export type Piece = string | Box;

export const createBox = (name: string, content: Piece[] = [], attributes = {}): Box => ({
  name,
  attributes,
  content,
});

/** A line break. Several in a row count as one. */
export const BREAK = createBox('br');
/** A space, if two words would otherwise touch. */
export const SEPARATOR = createBox('separator');
/** Removes the spaces around it. */
export const JOIN = createBox('join');

const BLOCK = /^(p|h|div|blockquote|pre|ul|ol|li|table|tr|td|th|details|summary|hr)$/;
const HOLDS_LINE = /^(p|h)$/;

export const isBlock = (piece: Piece | undefined): piece is Box =>
  typeof piece === 'object' && BLOCK.test(piece.name);

export function isBlank(piece: Piece): boolean {
  return typeof piece === 'string'
    ? !/\S/.test(piece)
    : piece === BREAK || piece === SEPARATOR || piece === JOIN;
}

export function readPieces(pieces: Piece[]): string {
  return pieces.map((piece) => (typeof piece === 'string' ? piece : readPieces(piece.content))).join('');
}

/** Puts each run of inline pieces into a paragraph. A run that holds only labels moves to the start of the next block. */
export function toBlocks(pieces: Piece[]): Box[] {
  const blocks: Box[] = [];
  let run: Piece[] = [];
  for (const piece of [...pieces, undefined]) {
    if (piece !== undefined && !isBlock(piece)) {
      run.push(piece);
      continue;
    }
    const shown = run.filter((one) => !isBlank(one));
    const isLabel = shown.every((one) => typeof one === 'object' && one.attributes.class === 'label');
    if (shown.length && !(isLabel && prepend(piece, [...shown, ' ']))) blocks.push(createBox('p', run));
    if (piece) blocks.push(piece);
    run = [];
  }
  return blocks;
}

/** Puts pieces at the start of a block's first line. Returns false if it has none. */
function prepend(block: Piece | undefined, pieces: Piece[]): boolean {
  if (!isBlock(block)) return false;
  if (!HOLDS_LINE.test(block.name)) return /^(li|div)$/.test(block.name) && prepend(block.content[0], pieces);
  block.content = [...pieces, ...block.content];
  return true;
}

/** Wraps pieces in an inline element. If there are blocks among them, it goes inside each. */
export function wrapInline(name: string, pieces: Piece[], attributes = {}): Piece[] {
  if (pieces.every(isBlank)) return pieces;
  if (!pieces.some(isBlock)) {
    // Markdown's emphasis cannot start or end with a space.
    const text = readPieces(pieces);
    return [
      /^\s/.test(text) ? ' ' : '',
      createBox(name, trim(pieces), attributes),
      /\s$/.test(text) ? ' ' : '',
    ];
  }
  return toBlocks(pieces).map((block) => {
    if (block.name !== 'pre') block.content = wrapInline(name, block.content, { ...attributes });
    return block;
  });
}

/** Replaces blocks by their content, for a place that holds only one line. */
export function toLine(pieces: Piece[]): Piece[] {
  return pieces.flatMap((piece) => (isBlock(piece) ? [' ', ...toLine(piece.content), ' '] : piece));
}

export function trim(pieces: Piece[]): Piece[] {
  const isSpace = (piece: Piece): boolean => typeof piece === 'string' && isBlank(piece);
  const kept = pieces.slice(
    pieces.findIndex((piece) => !isSpace(piece)),
    pieces.findLastIndex((piece) => !isSpace(piece)) + 1,
  );
  return kept.map((piece, n) => {
    if (typeof piece !== 'string') return piece;
    const text = n ? piece : piece.trimStart();
    return n === kept.length - 1 ? text.trimEnd() : text;
  });
}

/** Writes blocks as events, with tidy spaces, and with headings that start at `topLevel` and skip no level. */
export function writeBlocks(blocks: Box[], topLevel: number): XmlEvent[] {
  const events: XmlEvent[] = [];
  const depths: number[] = [];
  /** The last character of the line, and what is to come between it and the next. */
  let last = '';
  let gap: Piece = '';
  const closeGap = (next: string): void => {
    const touches = gap === SEPARATOR && /[^\s([“‘'’-]/.test(last) && /^[\p{L}\p{N}([]/u.test(next);
    if (last && gap === BREAK) events.push(...element('br'));
    else if (last && (gap === ' ' || touches)) events.push(' ');
    if (gap) last = touches || gap === ' ' || gap === BREAK ? '' : last;
    gap = '';
  };
  const widenGap = (wider: Piece): void => {
    const order = ['', SEPARATOR, ' ', JOIN, BREAK];
    if (order.indexOf(wider) > order.indexOf(gap)) gap = wider;
  };
  const writeText = (text: string): void => {
    const spaced = text.replace(/[ \t\r\n]+/g, ' ');
    const words = spaced.replace(/^ | $/g, '');
    if (spaced.startsWith(' ')) widenGap(' ');
    if (!words) return;
    closeGap(words);
    events.push(words);
    [last, gap] = [words.slice(-1), spaced.endsWith(' ') ? ' ' : ''];
  };
  const nameHeading = (depth: number): string => {
    while ((depths.at(-1) ?? -1) >= depth) depths.pop();
    return `h${Math.min(6, topLevel + depths.push(depth) - 1)}`;
  };
  const write = (piece: Piece): void => {
    if (typeof piece === 'string') writeText(piece);
    else if (isBlank(piece)) widenGap(piece);
    else writeBox(piece);
  };
  const writeBox = ({ name, attributes, content, depth = 0 }: Box): void => {
    if (BLOCK.test(name)) [last, gap] = ['', ''];
    else closeGap(readPieces(content));
    events.push(...element(name === 'h' ? nameHeading(depth) : name, attributes).slice(0, 1));
    const [only] = content;
    const isBare = /^(li|td|th)$/.test(name) && content.length === 1 && isBlock(only) && only.name === 'p';
    if (name === 'pre') events.push(readPieces(content));
    else
      for (const inner of isBare && !Object.keys(only.attributes).length ? only.content : content)
        write(inner);
    if (name === 'img') last = ']';
    events.push(END);
  };
  blocks.forEach(write);
  return events;
}
