// Text with its escaping disabled is markup that need not be well-formed. This is the one place that scans it.
import { END, start, type Attribute, type Binding, type XmlEvent } from './events.js';
import { localName, nameOf, NO_NAMESPACES, prefixOf, withNamespace, type Namespaces } from './names.js';
import { unescapeXml } from './text.js';

export interface Token {
  kind: 'start' | 'empty' | 'end' | 'text' | 'comment' | 'cdata' | 'declaration';
  source: string;
  /** A tag's name as written; otherwise empty. */
  name: string;
}

const QUOTED_RUN = `[^'"<>]*(?:(?:"[^"]*"|'[^']*')[^'"<>]*)*`;
const TOKEN = new RegExp(
  `[^<]+|<(/?)([^ \\t\\r\\n/<>!?]+)(?=[ \\t\\r\\n/>])${QUOTED_RUN}>|<!--[^]*?(?:-->|$)|<!\\[CDATA\\[[^]*?(?:]]>|$)|<\\?[^]*?(?:\\?>|$)|<!${QUOTED_RUN}>|<`,
  'y',
);
const ATTRIBUTE = /([ \t\r\n/]|(?<=["']))([^\s/="'<>]+)\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s"'>]+))/g;
const XML_TAG = /^<[^\s/>]+(\s+[^\s="'<>]+="[^"]*")*\s*\/?>$/;
/** An "&" that starts none of XML's own references. */
const FOREIGN_REFERENCE = /&(?!(amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)/;

export function tokenAt(markup: string, offset: number): Token | undefined {
  TOKEN.lastIndex = offset;
  const match = TOKEN.exec(markup);
  if (!match) return undefined;
  const [source, slash, name = ''] = match;
  return { kind: kindOf(source, slash), source, name };
}

export function* tokensOf(markup: string): Generator<Token> {
  for (let at = 0, token; (token = tokenAt(markup, at)); at += token.source.length) yield token;
}

export function opens({ kind }: Token): boolean {
  return kind === 'start' || kind === 'empty';
}

/** A tag's attributes, with their values still escaped. */
export function attributesIn(tag: string): [name: string, value: string][] {
  return Array.from(tag.matchAll(ATTRIBUTE), ([, , name = '', double, single, bare]) => [
    name,
    double ?? single ?? bare ?? '',
  ]);
}

/** A tag with new values for its attributes. One that gets none is dropped. Values are still escaped. */
export function withAttributes(
  tag: string,
  change: (name: string, value: string) => string | undefined,
): string {
  return tag.replace(
    ATTRIBUTE,
    (whole: string, _before: string, name: string, double?: string, single?: string, bare?: string) => {
      const value = double ?? single ?? bare ?? '';
      const changed = change(name, value);
      if (changed === value) return whole;
      if (changed === undefined) return '';
      const lead = whole.slice(0, whole.length - value.length - (bare === undefined ? 2 : 0));
      if (single !== undefined) return `${lead}'${changed.replaceAll("'", '&#39;')}'`;
      const staysBare = bare !== undefined && /^[^\s"'<>`]+$/.test(changed);
      return staysBare ? lead + changed : `${lead}"${changed.replaceAll('"', '&#34;')}"`;
    },
  );
}

/** The events of XML in which parts may be unescaped text. Those that are not well-formed stay raw. */
export function eventsIn(markup: string): XmlEvent[] {
  const tokens = Array.from(tokensOf(markup));
  const paired = pairedTags(tokens);
  const scopes = [NO_NAMESPACES];
  return tokens.flatMap((token): XmlEvent | XmlEvent[] => {
    const { kind, source } = token;
    if (kind === 'text' && source !== '<' && !FOREIGN_REFERENCE.test(source)) return unescapeXml(source);
    if (kind === 'cdata' && source.endsWith(']]>'))
      return source.slice('<![CDATA['.length, -']]>'.length) || [];
    if (kind === 'comment' && source.endsWith('-->'))
      return { kind, text: source.slice('<!--'.length, -'-->'.length) };
    const [, target, text = ''] = /^<\?(?!xml\s)([^\s?]+)\s*([^]*)\?>$/.exec(source) ?? [];
    if (target) return { kind: 'instruction', target, text };
    if (!paired.has(token)) return { kind: 'raw', text: source };
    if (kind === 'end') {
      scopes.pop();
      return END;
    }
    const [tag, scope] = startOf(token, scopes.at(-1) ?? NO_NAMESPACES);
    if (kind === 'start') scopes.push(scope);
    return kind === 'start' ? tag : [tag, END];
  });
}

function pairedTags(tokens: Token[]): Set<Token> {
  const paired = new Set<Token>();
  const open: Token[] = [];
  const isXml = ({ source }: Token): boolean => XML_TAG.test(source) && !FOREIGN_REFERENCE.test(source);
  for (const token of tokens) {
    if (token.kind === 'empty' && isXml(token)) paired.add(token);
    if (token.kind === 'start') open.push(token);
    const at = token.kind === 'end' ? open.findLastIndex(({ name }) => name === token.name) : -1;
    const [partner] = at < 0 ? [] : open.splice(at);
    if (partner && isXml(partner)) paired.add(partner).add(token);
  }
  return paired;
}

export function startOf({ name, source }: Token, outer: Namespaces): [XmlEvent, Namespaces] {
  const pairs = attributesIn(source).map(([key, value]) => [key, unescapeXml(value)] as const);
  const isDeclaration = ([key]: readonly [string, string]): boolean => /^xmlns(:|$)/.test(key);
  const namespaces = pairs
    .filter(isDeclaration)
    .map(([key, uri]): Binding => ({ prefix: key === 'xmlns' ? '' : localName(key), uri }));
  const scope = namespaces.reduce((all, { prefix, uri }) => withNamespace(all, prefix, uri), outer);
  const attributes = pairs
    .filter((pair) => !isDeclaration(pair))
    .map(([key, value]): Attribute => ({
      name: nameOf(key, key.includes(':') ? scope[prefixOf(key)] : ''),
      value,
    }));
  return [start(nameOf(name, scope[prefixOf(name)]), attributes, namespaces), scope];
}

function kindOf(source: string, slash: string | undefined): Token['kind'] {
  if (slash !== undefined) return slash ? 'end' : source.endsWith('/>') ? 'empty' : 'start';
  if (source.length === 1 || !source.startsWith('<')) return 'text';
  if (source.startsWith('<!--')) return 'comment';
  return source.startsWith('<![CDATA[') ? 'cdata' : 'declaration';
}
