// Describes a request for a path in the terms that the rules of an .htaccess file ask about.
import { bytesAsText, textAsBytes } from './patterns.js';
import type { Htaccess } from './read.js';
import { MAYBE, NO, type Truth, type Visit } from './truth.js';

/** An .htaccess with the path of its folder from the web root, such as "" or "members/". */
export interface Placed {
  folder: string;
  htaccess: Htaccess;
}

/** The line that keeps a file from being sent. */
export interface Refusal {
  folder: string;
  line: number;
  /** Where the line sends the visitor instead. */
  target?: string;
}

export interface DocumentRoot {
  /** On disk. */
  path: string;
  /** Where the web root may have been in its server's addresses. */
  prefixes: string[];
  /** What is at a path from the web root. */
  lookUp(path: string): { isFile(): boolean; isDirectory(): boolean; size: number } | undefined;
}

/** A request for `path`, as the rules of the file at `position` see it. `files` are from the web root down. */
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

/** The requested file is taken to exist, so that the answer does not tell whether it does. */
function testFile(file: string, test: string, requested: string, root: DocumentRoot): Truth {
  const path = file.slice(root.path.length).replace(/\/+/g, '/').slice(1);
  if (!file.startsWith(`${root.path}/`) || /(^|\/)\.\.(\/|$)|\0/.test(path) || test === 'l') return MAYBE;
  if (path === requested && test !== 's') return Number(/(^|\/)$/.test(path) === (test === 'd'));
  const stats = root.lookUp(path);
  if (!stats) return path === requested ? MAYBE : NO;
  return Number(test === 'd' ? stats.isDirectory() : stats.isFile() && (test === 'f' || stats.size > 0));
}
