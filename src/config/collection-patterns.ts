// A local source with "*" or "**" in it is a collection: a catalog with one item for each file that it matches.
import { nameOfField } from '../catalog/fields.js';
import type { Rule } from './model.js';

export function isCollection(source = ''): boolean {
  return /^(catalogs|data)\/.*\*/s.test(source);
}

/** The folder that holds all of a pattern's files, with a slash at its end. */
export function getFixedFolder(pattern: string): string {
  return pattern.replace(/[^/]*\*.*/s, '');
}

/** "*" stands for any part of one name, and "**" for any number of folders. */
export function compileCollectionPattern(pattern: string): RegExp {
  const wildcards: Record<string, string> = { '**/': '(?:.+/)?', '**': '.*', '*': '[^/]*' };
  const source = pattern.replace(
    /\*\*\/?|[^\w/]/gu,
    (sign) => wildcards[sign] ?? sign.replace(/[^\x7f-\u{10ffff}]/u, '\\$&'),
  );
  return new RegExp(`^${source}$`, 's');
}

/** The name of the element in which a collection's item has a field of its file. */
export function toElementName(field: string): string {
  return nameOfField(field)
    .replace(/[^\p{L}\p{N}_.-]/gu, '_')
    .replace(/^(?![\p{L}_])/u, '_');
}

/** A route's attributes name fields of the files. This gives the rule for the catalog that is made from them. */
export function toCollectionRule(rule: Rule): Rule {
  const { image, text, price, facts, sort, filter } = rule;
  return {
    ...rule,
    item: 'document',
    key: 'path',
    title: 'title',
    image: image && toElementName(image),
    text: text && toElementName(text),
    price: price && toElementName(price),
    facts: facts?.map(toElementName),
    sort: sort?.map(toElementName),
    filter: filter?.map(toElementName),
  };
}
