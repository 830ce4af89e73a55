import { percentEncoded } from '../../output/url.js';
import { decodeText, isEncoding } from '../../platform.js';
import { END, isStart, start, type XmlEvent } from '../../xml/events.js';
import { nameOf } from '../../xml/names.js';
import { withoutControls } from '../../xml/text.js';
import { checkSize } from '../../xpath/budget.js';
import { fn, type Caller, type Library, type Node } from './definition.js';

const WHITESPACE = ' \t\r\n';

const literally = (text: string): string => text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');

function tokensOf({ build, childrenOf }: Caller, texts: string[]): Node[] {
  const token = start(nameOf('token'));
  return childrenOf(build(texts.flatMap((text) => (text ? [token, text, END] : []))));
}

function tokenize(text: string, delimiters: string): string[] {
  return delimiters
    ? text.split(new RegExp(Array.from(delimiters, literally).join('|'), 'u'))
    : Array.from(text);
}

/** The longest match wins. */
function replace(
  caller: Caller,
  text: string,
  searchNodes: Node[] | string,
  replacements: Node[] | string,
): Node[] {
  const searches = typeof searchNodes === 'string' ? [searchNodes] : searchNodes.map(caller.textOf);
  const contents =
    typeof replacements === 'string'
      ? [[replacements]]
      : replacements.map((node) => caller.elementEventsOf(node) ?? [caller.textOf(node)]);
  const longestFirst = searches.filter(Boolean).sort((a, b) => b.length - a.length);
  // An empty search matches between any two characters.
  const patterns = [
    ...longestFirst.map(literally),
    ...(searches.includes('') && contents.length ? [''] : []),
  ];
  const pieces = patterns.length ? text.split(new RegExp(`(${patterns.join('|')})`, 'u')) : [text];
  const events: XmlEvent[] = [];
  let size = 0;
  for (const event of pieces.flatMap((piece, n) =>
    n % 2 ? (contents[searches.indexOf(piece)] ?? []) : piece,
  )) {
    checkSize((size += typeof event === 'string' ? event.length : 1));
    if (typeof event === 'string' && typeof events.at(-1) === 'string')
      events.push((events.pop() as string) + event);
    else if (event) events.push(event);
  }
  const root = caller.build(events);
  return events.some(isStart) ? [root] : caller.childrenOf(root);
}

/** Xalan's gives text nodes, and without delimiters it does not split. */
export const xalanTokenize = fn('s|s', 'nodes', (caller, text: string, delimiters: string = WHITESPACE) =>
  tokensOf(caller, delimiters ? tokenize(text, delimiters) : [text]).flatMap(caller.childrenOf),
);

/** EXSLT's strings module. Lengths count characters, not UTF-16 units. */
export const STRINGS: Library = {
  tokenize: fn('s|s', 'nodes', (caller, text: string, delimiters: string = WHITESPACE) =>
    tokensOf(caller, tokenize(text, delimiters)),
  ),
  split: fn('s|s', 'nodes', (caller, text: string, separator: string = ' ') =>
    tokensOf(caller, separator ? text.split(separator) : Array.from(text)),
  ),
  replace: fn('saa', 'nodes', replace),
  concat: fn('o', 'string', ({ textOf }, nodes: Node[]) => nodes.map(textOf).join('')),

  padding: fn('n|s', 'string', (_, length: number, pattern: string = ' ') => {
    const characters = Array.from(pattern);
    if (!(length >= 1) || !pattern) return '';
    checkSize(length);
    return (
      pattern.repeat(length / characters.length) + characters.slice(0, length % characters.length).join('')
    );
  }),

  align: fn('ss|s', 'string', (_, text: string, padding: string, alignment: string = 'left') => {
    const [content, field] = [Array.from(text), Array.from(padding)];
    const spare = Math.max(0, field.length - content.length);
    const first = alignment === 'right' ? spare : alignment === 'center' ? Math.floor(spare / 2) : 0;
    return field.map((filler, n) => content[n - first] ?? filler).join('');
  }),

  'encode-uri': fn(
    'sb|s',
    'string',
    (_, text: string, escapeReserved: boolean, encoding: string = 'UTF-8') => {
      if (!isEncoding(encoding)) return '';
      const unsafe = escapeReserved ? /[^\w.!~*'()-]+/g : /[^\w.!~*'();/?:@&=+$,[\]-]+/g;
      return text.replace(unsafe, (run) => percentEncoded(run, encoding));
    },
  ),

  'decode-uri': fn('s|s', 'string', (_, text: string, encoding?: string) => decodeUri(text, encoding)),
};

export function decodeUri(text: string, encoding = 'UTF-8'): string {
  if (!isEncoding(encoding)) return '';
  return withoutControls(
    text.replace(/(%[\da-f]{2})+/gi, (run) =>
      decodeText(
        Uint8Array.from(run.split('%').slice(1), (digits) => parseInt(digits, 16)),
        encoding,
      ),
    ),
  );
}
