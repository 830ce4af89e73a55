import { publicError, TrifoldError, type Fault } from '../../engine/errors.js';
import type { SiteFiles } from '../../sources/files/site-files.js';
import { DATA, WEB_ROOT } from '../../sources/files/site-url.js';
import { scriptsIn } from '../../engine/xslt/declarations.js';
import {
  isDeclaration,
  selfAndDescendants,
  XSL,
  xslAttribute,
  type Element,
} from '../../engine/xslt/elements.js';

/** Matches SaxonJS's namespaces, our internal one, and the ways to build a function call at run time. */
const SCRIPTING_TEXT =
  /saxonica\.com\/ns\/|urn:trifold:lib|^_|\b(transform|function-lookup|load-xquery-module)\s*[(#]/;

/** Anyone who can add a document can add a stylesheet beside it, so such a stylesheet must not run JavaScript. */
export function refuseScripting(file: string, root: Element, files: SiteFiles): void {
  if (!file.startsWith(DATA) && (!file.startsWith(WEB_ROOT) || files.mount.upstream)) return;
  const elements = selfAndDescendants(root);
  const hasTextTemplates = elements.some((element) => xslAttribute(element, 'expand-text'));
  for (const element of elements) {
    const { uri, local, attributes, children, line } = element;
    const texts = [
      ...(uri === XSL ? Object.keys(attributes) : []),
      ...Object.entries(attributes).map(([name, value = '']) =>
        uri === XSL || isDeclaration(name) || value.includes('{') ? ` ${value}` : '',
      ),
      ...children.map((child) => (hasTextTemplates && typeof child === 'string' ? ` ${child}` : '')),
    ];
    const found =
      (uri === XSL && local === 'evaluate') || scriptsIn(element, file).length
        ? local
        : texts.map((text) => SCRIPTING_TEXT.exec(text)?.[0]).find(Boolean);
    if (found === undefined) continue;
    const cause = `"${found}" can run JavaScript, which only a stylesheet in stylesheets/ may do; move the file there`;
    throw new TrifoldError({ code: 'bad-stylesheet', file, line, cause });
  }
}

export function missingStylesheetError(
  name: string,
  { mount }: SiteFiles,
  place: Pick<Fault, 'file' | 'line'>,
  written = name,
): TrifoldError {
  const atOrigin = mount.upstream && name.startsWith(WEB_ROOT);
  if (atOrigin && mount.upstream?.trustStylesheets) {
    const url = name.slice(WEB_ROOT.length - 1);
    return publicError(
      'origin-failed',
      `The origin answers for the stylesheet ${url} with an error, a redirect or an HTML page. Only redirects within the origin are followed.`,
      place,
    );
  }
  const why = atOrigin
    ? 'is not in stylesheets/, and the origin is not trusted (trust-upstream-stylesheets)'
    : 'is missing, remote or outside the site';
  return new TrifoldError({
    code: 'bad-stylesheet',
    cause: `The stylesheet ${written} ${why}`,
    notice: 'A stylesheet for this page is missing.',
    ...place,
  });
}
