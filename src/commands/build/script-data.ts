// A document that a site's own script loads is data to it, and must not gain an element.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { unescaped } from '../../site/files/site-url.js';
import type { Site } from '../../server/pipeline/site.js';

const SCRIPT_FILE = /\.[cm]?js$/i;
const MARKUP_FILE = /\.(x?html?|xslt?|svg)$/i;
/** A script element, a handler, a value that a script may read, or a javascript: link. */
const CODE =
  /<script\b[^]*?(?:<\/script|$)|\s(?:on\w+|data-[\w-]+|value)\s*=\s*(?:"[^"]*|'[^']*)|javascript:[^\n>]*/gi;
const DOCUMENT_CALL = /\bdocument\([^)]*/g;
const FILE_NAME = /[^\s"'`/\\(),;=?#&<>{}]+/g;

/** Gives a function that names a file whose scripts mention a document, if there is one. */
export function scriptsThatName(site: Site, paths: string[]): (document: string) => string | undefined {
  const users = new Map<string, string>();
  for (const path of paths) {
    if (!SCRIPT_FILE.test(path) && !MARKUP_FILE.test(path)) continue;
    const text = readFileSync(site.webRoot.locate(path), 'utf8');
    // With the polyfill, stylesheets run in the browser too.
    const code = SCRIPT_FILE.test(path)
      ? text
      : [text.match(CODE), site.polyfill && text.match(DOCUMENT_CALL)].flat().join(' ');
    for (const [name] of code.matchAll(FILE_NAME))
      if (name.includes('.')) users.set(unescaped(name) ?? name, path);
  }
  return (document) => users.get(posix.basename(document)) ?? users.get(document.split(/[\s/]/).at(-1) ?? '');
}
