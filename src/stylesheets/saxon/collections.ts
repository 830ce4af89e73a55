// collection() and uri-collection(), which SaxonJS leaves to its host. A URI means what it does in Saxon.
import { basename } from 'node:path';
import type { Files } from '../../engine/xml/input.js';
import { percentDecode } from '../../sources/files/site-url.js';
import { declare, HOST, LIBRARY, TEXT_MARK } from './library.js';

/** What a collection's URI leads to: a folder's files, a file that lists them, or an error. */
type LookupResult = ({ uris: string[] } | { listUrl: string } | { code: string; cause: string }) & {
  skipsErrors?: boolean;
};

const raise = (code: string, cause: string): string =>
  `error(QName('http://www.w3.org/2005/xqt-errors', ${code}), ${cause})`;

/** Binds $found to a `LookupResult`, and $uris to its members. Errors are raised in XPath, so that xsl:try catches them. */
const FIND = `let $found := parse-json(${HOST}('findCollection', string($href), string($base))),
  $uris := if (exists($found?code)) then ${raise('$found?code', '$found?cause')}
    else if (empty($found?listUrl)) then $found?uris?*
    else if (doc($found?listUrl)/collection) then doc($found?listUrl)/*/doc/@href ! resolve-uri(., base-uri(..))
    else ${raise("'FODC0004'", "$href || ' is neither a folder nor a list of documents'")}`;

const READ = `for $uri in $uris return
  if (ends-with($uri, '.json')) then json-doc($uri || '${TEXT_MARK}')
  else if (ends-with($uri, '.txt')) then unparsed-text($uri || '${TEXT_MARK}')
  else if ($found?skipsErrors and not(doc-available($uri))) then ()
  else doc($uri)`;

/** Each function's declarations, by its name. A call with no argument asks for the default collection. */
export const COLLECTION_FUNCTIONS = Object.entries({
  collection: READ,
  'uri-collection': '$uris ! xs:anyURI(.)',
}).map(([name, result]) => {
  const [, withNoArgument] = declare(name, [], `${LIBRARY}${name}((), ())`);
  return declare(name, ['href', 'base'], `${FIND} return ${result}`, withNoArgument);
});

/** `href` is such as "letters/?select=*.xml;recurse=yes". */
export function findCollection(href: string, base: string, files: Files): LookupResult {
  if (!href) return { code: 'FODC0002', cause: 'There is no default collection; name a folder' };
  const [, path = '', query = ''] = /^([^?]*)\??(.*)$/s.exec(href) ?? [];
  const options = new Map(
    query.split(/[;&]/).map((pair) => {
      const [name = '', value = ''] = pair.split(/=(.*)/s);
      return [name, percentDecode(value) ?? value];
    }),
  );
  const pattern = compileNamePattern(options);
  if (!pattern || !URL.canParse(path, base))
    return { code: 'FODC0004', cause: `The collection's URI ${href} is not valid` };
  if (options.get('metadata') === 'yes')
    return { code: 'FODC0004', cause: 'metadata=yes is not supported; use uri-collection()' };

  const url = new URL(path || '.', base).href;
  const skipsErrors = /^(ignore|warning)$/.test(options.get('on-error') ?? '');
  const folder = files.nameOf(url.replace(/\/?$/, '/'));
  const selection = {
    isDeep: options.get('recurse') === 'yes',
    isWanted: (name: string) => pattern.test(basename(name)),
  };
  const names = folder === undefined ? undefined : files.list?.(folder, selection);
  if (names) return { uris: names.sort().map((name) => files.urlOf(name)), skipsErrors };
  const file = url.endsWith('/') ? undefined : files.nameOf(url);
  return file !== undefined && files.read(file)
    ? { listUrl: url, skipsErrors }
    : { code: 'FODC0002', cause: `The collection ${path} is missing, remote or outside the site` };
}

/** Saxon turns `select` into a regular expression by rewriting only ".", "*" and "?", so "*.(xml|tei)" works too. */
function compileNamePattern(options: Map<string, string>): RegExp | undefined {
  const glob = (options.get('select') ?? '*').replace(/[.*?]/g, (sign) =>
    sign === '.' ? '\\.' : `.${sign}`,
  );
  try {
    return new RegExp(`^(?:${options.get('match') ?? glob})$`, 's');
  } catch {
    return undefined;
  }
}
