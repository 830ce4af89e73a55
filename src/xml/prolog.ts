import { unescapeXml } from './text.js';

/** What a document says about itself up to its root's start tag. That is enough to choose its stylesheet. */
export interface Prolog {
  systemId?: string;
  publicId?: string;
  rootName: string;
  rootNamespace: string;
  /** The pseudo-attributes of each xml-stylesheet instruction. */
  stylesheetLinks: Record<string, string | undefined>[];
}

const SPACE = /\s*/y;
const DOCTYPE = /<!DOCTYPE\s+[^\s[>]+(?:\s+(?:SYSTEM|PUBLIC\s*("[^"]*"|'[^']*'))\s*("[^"]*"|'[^']*'))?/y;
const ROOT = /<(?:([^\s/<>!?:]+):)?([^\s/<>!?:]+)/y;
const ATTRIBUTE = /\s*([^\s=<>"']+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
/** Inside a DOCTYPE or a tag, a ">" or "]" between these means nothing. */
const CLOSERS: Record<string, string | undefined> = { '<!--': '-->', '<?': '?>', '"': '"', "'": "'" };

/**
 * Reads the start of a document without its DTD, so that a stream can be judged before it has ended.
 * It gives "incomplete" if more text could tell, and nothing if the text is not XML.
 */
export function readProlog(text: string): Prolog | 'incomplete' | undefined {
  const found: Pick<Prolog, 'systemId' | 'publicId' | 'stylesheetLinks'> = { stylesheetLinks: [] };
  for (let at = 0; ;) {
    at += matchAt(SPACE, text, at)?.[0].length ?? 0;
    if (at < text.length && text[at] !== '<') return undefined;
    const end = endOfMarkup(text, at);
    if (end === undefined) return 'incomplete';
    const markup = text.slice(at, end);
    at = end;

    if (/^<\?xml-stylesheet\s/.test(markup))
      found.stylesheetLinks.push(attributesOf(markup, '<?xml-stylesheet'.length));
    const doctype = matchAt(DOCTYPE, markup, 0);
    if (doctype) [found.publicId, found.systemId] = [doctype[1]?.slice(1, -1), doctype[2]?.slice(1, -1)];
    if (/^<[?!]/.test(markup)) continue;

    const [tag, prefix, rootName] = matchAt(ROOT, markup, 0) ?? [];
    if (tag === undefined || rootName === undefined) return undefined;
    const rootNamespace = attributesOf(markup, tag.length)[prefix ? `xmlns:${prefix}` : 'xmlns'] ?? '';
    return { ...found, rootName, rootNamespace };
  }
}

/** The offset of the "[" or ">" after a DOCTYPE's identifiers. */
export function endOfDoctypeHead(text: string): number | undefined {
  for (
    let at = text.indexOf('<'), end;
    at >= 0 && (end = endOfMarkup(text, at));
    at = text.indexOf('<', end)
  ) {
    const head = matchAt(DOCTYPE, text, at)?.[0];
    if (head) return at + head.length + (matchAt(SPACE, text, at + head.length)?.[0].length ?? 0);
    if (matchAt(ROOT, text, at)) break;
  }
  return undefined;
}

export function pseudoAttributesIn(instruction: string): Record<string, string | undefined> {
  return attributesOf(instruction, 0);
}

/** The root's name as written, and the offset after its start tag. */
export function rootTagIn(text: string): { name: string; end: number } | undefined {
  for (
    let at = text.indexOf('<'), end;
    at >= 0 && (end = endOfMarkup(text, at));
    at = text.indexOf('<', end)
  ) {
    const name = matchAt(ROOT, text, at)?.[0].slice(1);
    if (name) return { name, end };
  }
  return undefined;
}

/** The offset after the comment, instruction, DOCTYPE or tag that starts at `start`. */
function endOfMarkup(text: string, start: number): number | undefined {
  const landmarks = /<!--|<\?|["'[\]>]/g;
  landmarks.lastIndex = start;
  for (let inSubset = false, match; (match = landmarks.exec(text));) {
    const closer = CLOSERS[match[0]];
    if (closer) {
      const closedAt = text.indexOf(closer, landmarks.lastIndex);
      if (closedAt < 0) return undefined;
      landmarks.lastIndex = closedAt + closer.length;
      if (match.index === start) return landmarks.lastIndex;
    } else if (match[0] !== '>') inSubset = match[0] === '[';
    else if (!inSubset) return landmarks.lastIndex;
  }
  return undefined;
}

function attributesOf(markup: string, start: number): Record<string, string | undefined> {
  const pairs: [string, string][] = [];
  for (let at = start, match; (match = matchAt(ATTRIBUTE, markup, at)); at += match[0].length)
    pairs.push([match[1] ?? '', unescapeXml(match[2] ?? match[3] ?? '')]);
  return Object.fromEntries(pairs);
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}
