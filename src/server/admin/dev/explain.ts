import { readFileSync } from 'node:fs';
import { isAbsolute, relative } from 'node:path';
import type { Fault } from '../../../engine/errors.js';
import { shownName } from '../../../sources/files/layout.js';
import type { Explanation } from '../../../render/error-page.js';
import type { Site } from '../../site/site.js';
import { roughTextOf } from '../../../engine/xml/encoding.js';

const LINES_AROUND = 3;
const LONGEST_LINE = 300;

/** Describes an error with the source lines around it, for the site's author. */
export function explain(site: Site, { file, line, cause }: Fault): Explanation {
  const { layout } = site;
  const name = file && (isAbsolute(file) ? relative(layout.root, file) : shownName(layout, file));
  const first = Math.max(1, (line ?? 0) - LINES_AROUND);
  const lines = file && line ? readLines(site, file).slice(first - 1, line + LINES_AROUND) : [];
  return {
    place: [name, line].filter(Boolean).join(':'),
    cause: shownName(layout, cause),
    lines: lines.map((text, n) => ({
      number: first + n,
      text: text.slice(0, LONGEST_LINE),
      isAtFault: first + n === line,
    })),
  };
}

function readLines(site: Site, file: string): string[] {
  try {
    // The configuration may hold a database's password.
    if (file === site.layout.configFile)
      return readFileSync(file, 'utf8')
        .replace(/(url\s*=\s*["']postgres)[^"']*/gi, '$1…')
        .split(/\r\n?|\n/);
    if (site.config.current().hidings && !/\.xslt?$/i.test(file)) return [];
    const content = site.files().read(file);
    return (content && roughTextOf(content)?.split(/\r\n?|\n/)) ?? [];
  } catch {
    // The error being explained may be that this very file cannot be read.
    return [];
  }
}
