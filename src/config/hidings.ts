// Finds which fields are hidden in a document. That depends on the document, never on the request.
import { splitAlternatives, nameOfField } from '../catalog/fields.js';
import { localName } from '../engine/xml/names.js';
import type { Prolog } from '../engine/xml/document.js';
import { listAliases } from '../sources/files/aliases.js';
import type { SiteFiles } from '../sources/files/site-files.js';
import { percentDecode, WEB_ROOT } from '../sources/files/site-url.js';
import type { Config, Hiding, Route } from './model.js';
import { isUrl } from './route-patterns.js';
import { isFallback, matchesRule } from './rules.js';

export function collectHidings({ rules, formatRules, routes }: Config, byFlag: string[] = []): Hiding[] {
  const ofRules = [...rules, ...formatRules].map((rule) => ({
    fields: rule.hide ?? [],
    rule: isFallback(rule) ? undefined : { dtd: rule.dtd, public: rule.public, root: rule.root },
  }));
  const ofRoutes = routes.map((route) => ({
    fields: route.rule.hide ?? [],
    names: buildNamePattern(route),
    route: route.position,
  }));
  return [{ fields: byFlag }, ...ofRules, ...ofRoutes].filter(({ fields }) => fields.length);
}

/** Builds a regular expression for the names of a route's documents. It may match too many, but never too few. */
function buildNamePattern({ source, parts, path }: Route): string {
  const ownPath = WEB_ROOT + path.replace(/^\//, '').replace(/[:*{\\].*/s, '{}');
  const templates = parts?.map((part) => part.source) ?? [source ?? ownPath];
  const patterns = templates.map((template) => {
    const plain = isUrl(template)
      ? template.replace(/^[^/]*\/\/[^/?#{]+/, '{}').replace(/\?.*/s, '')
      : template;
    const [stem = '', ...others] = (percentDecode(plain) ?? plain)
      .replace(/(\.xml|\/)$/i, '')
      .split(/\{[^}]*\}|\*\*\/|\*+/);
    return [stem, ...others]
      .map((text) => text.replace(/[^\w/]/g, (sign) => (sign < '\x7f' ? `\\${sign}` : sign)))
      .join('.*');
  });
  // The name may be followed by a file extension, a language, an index file or a query.
  return `^(${patterns.join('|')})($|[.?]|/?index\\.)`;
}

/** Selects the `hide` settings that apply to a document. `route` is the position of the request's route. */
export function selectHidings(
  hidings: Hiding[],
  name: string,
  prolog: Prolog,
  files: SiteFiles,
  route?: number,
): Hiding[] {
  const names = hidings.some((hiding) => hiding.names)
    ? [...listAliases(files, name), percentDecode(name) ?? name]
    : [];
  return hidings.filter((hiding) => {
    if (hiding.rule) return matchesRule(hiding.rule, prolog);
    const pattern = hiding.names === undefined ? undefined : new RegExp(hiding.names, 'is');
    if (!pattern) return !isPresentationFile(prolog);
    return hiding.route === route || (!isPresentationFile(prolog) && names.some((one) => pattern.test(one)));
  });
}

export function listHiddenFields(hidings: Hiding[]): string[] {
  return [...new Set(hidings.flatMap(({ fields }) => fields))];
}

/** Whether a document is a page, an image, a stylesheet or the list of catalogs, and so holds no records. */
export function isPresentationFile({ rootName, rootNamespace }: Prolog): boolean {
  return /^(html|svg|wml)$/i.test(rootName) || /^urn:trifold:index$|\/XSL\/Transform$/.test(rootNamespace);
}

/** Whether JSON has a key that is one of the fields, or a pair such as {"name": "cost", "value": 4}. It need not be valid JSON. */
export function jsonHasField(bytes: Uint8Array, fields: string[]): boolean {
  const names = new Set(fields.flatMap(splitAlternatives).map((field) => nameOfField(field).toLowerCase()));
  const strings = new TextDecoder().decode(bytes).matchAll(/"([^"\\]*(?:\\.[^"\\]*)*)"(\s*:)?/g);
  let key = '';
  for (const [, written = '', colon] of strings) {
    const text = written.replace(/\\u([\da-f]{4})/gi, (_, hex: string) =>
      String.fromCharCode(parseInt(hex, 16)),
    );
    const isName = colon !== undefined || /^@?(name|key|label|code)$/i.test(key);
    if (isName && names.has(localName(text.replace(/^@/, '')).toLowerCase())) return true;
    key = colon === undefined ? '' : text;
  }
  return false;
}
