// OASIS catalogs in XML or SGML, which map the well-known URLs of DTDs and stylesheets to local copies.
import { parseDocument } from '../../engine/xml/document.js';
import { roughTextOf } from '../../engine/xml/encoding.js';
import { NO_FILES, withBase } from '../../engine/xml/input.js';
import { PUBLIC_URN } from '../../engine/xml/reader/entities.js';
import { collapseSpace } from '../../engine/xml/text.js';
import { ATTRIBUTE, Tree } from '../../engine/xml/tree.js';
import type { Read } from '../url-files.js';

interface Entry {
  kind: string;
  attributes: Record<string, string | undefined>;
  base: string;
}

/** For each kind of identifier and each way of matching it, the catalog's element name and attribute name. */
const MATCH_RULES = {
  system: {
    whole: 'system systemId',
    start: 'rewriteSystem systemIdStartString',
    end: 'systemSuffix systemIdSuffix',
    delegate: 'delegateSystem systemIdStartString',
  },
  uri: {
    whole: 'uri name',
    start: 'rewriteURI uriStartString',
    end: 'uriSuffix uriSuffix',
    delegate: 'delegateURI uriStartString',
  },
  public: { whole: 'public publicId', start: '', end: '', delegate: 'delegatePublic publicIdStartString' },
};

/** For each keyword of an SGML catalog, the XML catalog's element and the attributes that its arguments fill. */
const SGML_ENTRIES: Record<string, string[] | undefined> = {
  PUBLIC: ['public', 'publicId', 'uri'],
  SYSTEM: ['system', 'systemId', 'uri'],
  DELEGATE: ['delegatePublic', 'publicIdStartString', 'catalog'],
  CATALOG: ['nextCatalog', 'catalog'],
  BASE: ['base', 'uri'],
};
/** These keywords do not concern XML. Their first argument is a name, which could be mistaken for a keyword. */
const SGML_NAMING = /^(DOCTYPE|ENTITY|LINKTYPE|NOTATION)$/i;
/** How RFC 3151 spells a public identifier's spaces and separators in a URN. */
const URN_SPELLINGS: Record<string, string | undefined> = { '+': ' ', ':': '//', ';': '::' };

export class Catalogs {
  private readonly entries = new Map<string, Entry[]>();

  constructor(
    private readonly urls: string[],
    private readonly read: Read,
  ) {}

  /** As in libxml2, a URL may be listed as either a system identifier or a URI. */
  urlFor(url: string): string | undefined {
    if (PUBLIC_URN.test(url)) return this.urlForPublic(url);
    return this.lookUp(this.urls, 'system', url, []) ?? this.lookUp(this.urls, 'uri', url, []);
  }

  urlForPublic(publicId: string): string | undefined {
    return this.lookUp(this.urls, 'public', collapseSpace(unwrapUrn(publicId)).trim(), []);
  }

  private lookUp(
    catalogs: string[],
    kind: keyof typeof MATCH_RULES,
    id: string,
    visited: string[],
  ): string | undefined {
    for (const catalog of catalogs.filter((url) => !visited.includes(url))) {
      const entries = this.entries.get(catalog) ?? this.load(catalog);
      this.entries.set(catalog, entries);
      // The longest match comes first.
      const matching = (way: string, passes: (text: string) => boolean): (Entry & { text: string })[] => {
        const [element, attribute = ''] = way.split(' ');
        const all = entries.flatMap((entry) =>
          entry.kind === element ? { ...entry, text: entry.attributes[attribute] ?? '\0' } : [],
        );
        return all.filter(({ text }) => passes(text)).sort((a, b) => b.text.length - a.text.length);
      };
      const urlIn = ({ attributes, base }: Entry, name: string): string => withBase(base, attributes[name]);
      const { whole, start, end, delegate } = MATCH_RULES[kind];
      const [named] = matching(whole, (text) => text === id);
      const [rewritten] = matching(start, (text) => id.startsWith(text));
      const [ended] = matching(end, (text) => id.endsWith(text));
      if (named) return urlIn(named, 'uri');
      if (rewritten) return urlIn(rewritten, 'rewritePrefix') + id.slice(rewritten.text.length);
      if (ended) return urlIn(ended, 'uri');
      const delegates = matching(delegate, (text) => id.startsWith(text));
      const further = delegates.length ? delegates : entries.filter((entry) => entry.kind === 'nextCatalog');
      const urls = further.map((entry) => urlIn(entry, 'catalog'));
      const found = this.lookUp(urls, kind, id, [...visited, catalog]);
      if (found !== undefined || delegates.length) return found;
    }
    return undefined;
  }

  private load(url: string): Entry[] {
    const content = this.read(url);
    if (!content) return [];
    const text = roughTextOf(content) ?? '';
    if (!/^\s*</.test(text)) return readSgmlEntries(text, url);
    const tree = new Tree(
      parseDocument({ ...content, name: url, files: NO_FILES, code: 'malformed-document' }).tree,
    );
    const entriesIn = (node: number, outer: string): Entry[] => {
      const attributes = Object.fromEntries(
        tree.childrenOf(node, ATTRIBUTE).map((one) => [tree.nameOf(one).qualified, tree.valueOf(one)]),
      );
      const base = withBase(outer, attributes['xml:base']);
      return [
        { kind: tree.nameOf(node).local, attributes, base },
        ...tree.childrenOf(node).flatMap((child) => entriesIn(child, base)),
      ];
    };
    return entriesIn(tree.root(), url);
  }
}

function unwrapUrn(id: string): string {
  if (!PUBLIC_URN.test(id)) return id;
  return id
    .replace(PUBLIC_URN, '')
    .replace(/[+:;]|%[2-7][\da-f]/gi, (spelled) => URN_SPELLINGS[spelled] ?? decodeURIComponent(spelled));
}

function readSgmlEntries(text: string, url: string): Entry[] {
  const tokens =
    text.match(/--.*?--|"[^"]*"|'[^']*'|[^\s"']+/gs)?.filter((one) => !one.startsWith('--')) ?? [];
  const entries: Entry[] = [];
  for (let base = url, token; (token = tokens.shift()) !== undefined;) {
    if (SGML_NAMING.test(token)) tokens.splice(0, 2);
    const [kind, ...names] = SGML_ENTRIES[token.toUpperCase()] ?? [];
    const values = tokens.splice(0, names.length).map((value) => value.replace(/^["']|["']$/g, ''));
    const attributes = Object.fromEntries(names.map((name, n) => [name, values[n]]));
    if (kind === 'base') base = withBase(base, attributes.uri);
    else if (kind) entries.push({ kind, attributes, base });
  }
  return entries;
}
