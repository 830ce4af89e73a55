import { publicError, TrifoldError, type Fault } from '../errors.js';
import type { SiteFiles } from '../source/site-files.js';
import { WEB_ROOT } from '../source/site-url.js';
import { lineAt } from '../xml/encoding.js';

/** The ways to JavaScript, and the ways to build one of them at run time. */
const SCRIPTING =
  /saxonica\.com\/ns\/|<([\w.-]+:)?(evaluate|component)[\s/>]|\s_(select|test|use-when)=|\b(transform|function-lookup|load-xquery-module)\s*(\(\s*(map|\$|:)|#)|=>\s*[\w:]*transform/;

/** Whoever may add a document to catalogs/ may add a stylesheet there, and must not gain the server by it. */
export function refuseScripting({ name, text }: { name: string; text: string }, files: SiteFiles): void {
  const found = name.startsWith(WEB_ROOT) && !files.mount.upstream ? SCRIPTING.exec(text) : null;
  if (!found) return;
  throw new TrifoldError({
    code: 'bad-stylesheet',
    file: name,
    line: lineAt(text, found.index + 1),
    cause: `"${found[0].trim()}" can run JavaScript, which only a stylesheet in stylesheets/ may do; move the file there`,
  });
}

export function missingStylesheet(
  name: string,
  { mount }: SiteFiles,
  place: Pick<Fault, 'file' | 'line'>,
): TrifoldError {
  const atOrigin = mount.upstream && name.startsWith(WEB_ROOT);
  if (atOrigin && mount.upstream?.trustStylesheets) {
    const url = name.slice(WEB_ROOT.length - 1);
    return publicError(
      'origin-failed',
      `The origin answers for the stylesheet ${url} with an error, a redirect or an HTML page.`,
      place,
    );
  }
  const why = atOrigin
    ? 'is not in stylesheets/, and the origin is not trusted (trust-upstream-stylesheets)'
    : 'is missing, remote or outside the site';
  return new TrifoldError({ code: 'bad-stylesheet', cause: `The stylesheet ${name} ${why}`, ...place });
}
