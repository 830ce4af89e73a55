export interface Token {
  kind: 'start' | 'empty' | 'end' | 'text' | 'comment' | 'cdata' | 'declaration';
  source: string;
  offset: number;
  /** A tag's name as written; otherwise empty. */
  name: string;
}

// Not \s: that takes in U+00A0, which is part of a character when UTF-8 is read as Latin-1.
const QUOTED_RUN = `[^'"<>]*(?:(?:"[^"]*"|'[^']*')[^'"<>]*)*`;
const TOKEN = new RegExp(
  `[^<]+|<(/?)([^ \\t\\r\\n/<>!?]+)(?=[ \\t\\r\\n/>])${QUOTED_RUN}>|<!--[^]*?-->|<!\\[CDATA\\[[^]*?]]>|<\\?[^]*?\\?>|<!${QUOTED_RUN}>|<`,
  'y',
);

/**
 * Splits markup that a serializer wrote, with offsets and without building a tree.
 * It checks nothing, so it is not for a user's file: those go through libxml2 first.
 */
export function tokenAt(markup: string, offset: number): Token | undefined {
  TOKEN.lastIndex = offset;
  const match = TOKEN.exec(markup);
  if (!match) return undefined;
  const [source, slash, name = ''] = match;
  return { kind: kindOf(source, slash), source, offset, name };
}

export function* tokensOf(markup: string): Generator<Token> {
  for (let token = tokenAt(markup, 0); token; token = tokenAt(markup, endOf(token))) yield token;
}

export function endOf(token: Token): number {
  return token.offset + token.source.length;
}

/** The offset after the element that a tag opens. */
export function endOfElement(markup: string, start: Token): number {
  if (start.kind === 'empty') return endOf(start);
  const endTag = `</${start.name}>`;
  const nearest = markup.indexOf(endTag, start.offset);
  // That is its end, unless the element holds a namesake, or a comment or instruction that could hide one.
  const content = markup.slice(endOf(start), nearest);
  if (!content.includes(`<${start.name}`) && !/<[!?]/.test(content)) return nearest + endTag.length;
  let at = endOf(start);
  for (let depth = 1, token; depth > 0 && (token = tokenAt(markup, at)); at = endOf(token))
    depth += depthChange(token);
  return at;
}

export function depthChange({ kind }: Token): number {
  return kind === 'start' ? 1 : kind === 'end' ? -1 : 0;
}

export function opens(token: Token): boolean {
  return token.kind === 'start' || token.kind === 'empty';
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Captures an attribute's name and its value, still escaped. Serializers write double quotes. */
export const ATTRIBUTE = /[ \t\r\n]([^ \t\r\n="']+)="([^"]*)"/g;

function kindOf(source: string, slash: string | undefined): Token['kind'] {
  if (slash !== undefined) return slash ? 'end' : source.endsWith('/>') ? 'empty' : 'start';
  if (source.length === 1 || !source.startsWith('<')) return 'text';
  if (source.startsWith('<!--')) return 'comment';
  return source.startsWith('<![') ? 'cdata' : 'declaration';
}
