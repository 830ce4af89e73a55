import { bytesAsText, textAsBytes } from './patterns.js';
import type { Htaccess } from './read.js';
import { MAYBE, NO, type Truth, type Visit } from './truth.js';

/** An .htaccess file and its folder relative to the web root, such as "" or "members/". */
export interface Placed {
  folder: string;
  htaccess: Htaccess;
}

/** The location of a directive that keeps a file from being served. */
export interface Refusal {
  folder: string;
  line: number;
  /** Set if the directive redirects or rewrites the request. */
  target?: string;
}

export interface DocumentRoot {
  /** The absolute path on disk. */
  path: string;
  /** The URL prefixes under which the web root may have been served. */
  prefixes: string[];
  /** Returns the stats of a path relative to the web root, or undefined if it does not exist. */
  lookUp(path: string): { isFile(): boolean; isDirectory(): boolean; size: number } | undefined;
}

/** Describes a request for `path` as the rules of `files[position]` see it. `files` are ordered outermost first. */
export function describeVisit(files: Placed[], position: number, path: string, root: DocumentRoot): Visit {
  const asText = (text: string): string => bytesAsText(Buffer.from(text));
  const inherits = files.some(({ htaccess }) => htaccess.inheritsRewriting);
  const bases = files.slice(position, inherits ? undefined : position + 1);
  return {
    path: asText(path),
    root: asText(root.path),
    urls: root.prefixes.map((prefix) => asText(`${prefix}/${path}`)),
    relativePaths: bases.map((base) => asText(path.slice(base.folder.length))),
    hasVariable: () => MAYBE,
    testFile: (file, test) => testFile(textAsBytes(file).toString(), test, path, root),
  };
}

/** Assumes that the requested file exists, so that the response does not reveal whether it does. */
function testFile(file: string, test: string, requested: string, root: DocumentRoot): Truth {
  const path = file.slice(root.path.length).replace(/\/+/g, '/').slice(1);
  if (!file.startsWith(`${root.path}/`) || /(^|\/)\.\.(\/|$)|\0/.test(path) || test === 'l') return MAYBE;
  if (path === requested && test !== 's') return Number(/(^|\/)$/.test(path) === (test === 'd'));
  const stats = root.lookUp(path);
  if (!stats) return path === requested ? MAYBE : NO;
  return Number(test === 'd' ? stats.isDirectory() : stats.isFile() && (test === 'f' || stats.size > 0));
}
