// Finds the documents that a site's own scripts load as data. A build must not add the forwarding script to those.
import { readFileSync } from 'node:fs';
import { percentDecode } from '../../sources/files/site-url.js';
import type { Site } from '../../server/site/site.js';
import { findLoadablePaths, removeComments } from './script-names.js';

const SCRIPT_FILE = /\.[cm]?js$/i;
const MARKUP_FILE = /\.(x?html?|xslt?|svg)$/i;
/** Matches an HTML comment (to skip it), a script, an event handler, a javascript: link, or a data-* or value attribute. */
const CODE =
  /<!--[^]*?-->|(<script\b[^>]*\/>|<script\b[^]*?(?:<\/script|$))|\s(?:on\w+\s*=\s*|href\s*=\s*(?=.javascript:))(?:"([^"]*)|'([^']*))|(\s(?:data-[\w-]+|value)\s*=\s*(?:"[^"]*|'[^']*))|(javascript:[^\n>]*)/gi;
const DOCUMENT_CALL = /\bdocument\([^)]*/g;
/** Matches the APIs that can load a document, and a script from another host, which might use any of them. */
const LOADER =
  /XMLHttpRequest|XSLTProcessor|ActiveXObject|\b(fetch|import|load|ajax|contentDocument|contentWindow|frames)\b|<script\b[^>]*\ssrc\s*=\s*["']?(https?:)?\/\//i;

/** Returns a function that takes a document's path and finds a file whose scripts may load it. */
export function findScriptUsers(site: Site, paths: string[]): (document: string) => string | undefined {
  const mentions = new Map(paths.map((path) => [getLastWord(path), new Map<string, string>()]));
  let canLoad = false;
  for (const path of paths) {
    if (!SCRIPT_FILE.test(path) && !MARKUP_FILE.test(path)) continue;
    const text = readFileSync(site.webRoot.locate(path), 'utf8');
    for (const code of SCRIPT_FILE.test(path) ? [removeComments(text)] : extractCode(text, site.polyfill)) {
      canLoad ||= LOADER.test(code);
      for (const found of findLoadablePaths(code, (one) => mentions.has(getLastWord(decode(one)))))
        mentions.get(getLastWord(decode(found)))?.set(decode(found), path);
    }
  }
  return (document) => {
    const candidates = canLoad ? [...(mentions.get(getLastWord(document)) ?? [])] : [];
    return candidates.find(([written]) => mayReferTo(written, document))?.[1];
  };
}

function extractCode(markup: string, hasPolyfill: boolean): string[] {
  const code = Array.from(markup.matchAll(CODE), ([, script = '', double, single, value, link]) => {
    // The start tag is not JavaScript: "//" in an unquoted src would be mistaken for a comment.
    const tag = script.slice(0, script.indexOf('>') + 1);
    return value ?? tag + removeComments(double ?? single ?? link ?? script.slice(tag.length));
  });
  // With the polyfill, stylesheets run in the browser too.
  const calls = hasPolyfill ? markup.replace(/<!--[^]*?-->/g, '').match(DOCUMENT_CALL) : undefined;
  return code.concat(calls ?? []);
}

/** A script's base URL and the site's URL prefix are unknown, so two paths match if either ends with the other. */
function mayReferTo(written: string, document: string): boolean {
  const toSegments = (path: string): string => `/${path}`.replace(/[\s/]+/g, '/');
  const [tail, own] = [toSegments(written.replace(/^.*\.\//, '')), toSegments(document)];
  return own.endsWith(tail) || tail.endsWith(own);
}

/** Code is split at spaces, so a file name that contains a space is looked up by its last word. */
function getLastWord(path: string): string {
  return path.split(/[\s/]/).at(-1) ?? '';
}

function decode(path: string): string {
  return percentDecode(path) ?? path;
}
