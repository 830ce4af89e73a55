import { tidy } from '../fields.js';
import { PARAGRAPHS, type Prose } from '../values/prose.js';
import { element, type Events, type XmlEvent } from '../../engine/xml/events.js';
import { safeHtml, type Surroundings } from './safe-html.js';

const WEB_ADDRESS = /(https?:\/\/[^\s<>"]*[^\s<>".,;:!?)])/;
/** The start of an entry in a list, such as "• ", "- " or "2) ". */
const BULLET = /^([•‣⁃·・\p{So}]|[-–*+] |(\d\d?[.)]|[a-z]\)) )/u;

export function renderParagraphs({ text, isHtml }: Prose, surroundings: Surroundings): XmlEvent[] {
  if (isHtml)
    return safeHtml(PARAGRAPHS.test(text) ? text : `<p>${text.replace(/\n\s*\n/g, '<p>')}`, surroundings);
  return text
    .split(/\n\s*\n/)
    .filter((paragraph) => paragraph.trim())
    .flatMap((paragraph) => element('p', {}, renderLines(paragraph)));
}

/** Turns newlines into <br>, except where a line seems to have been wrapped only to fit the file. */
function renderLines(paragraph: string): Events {
  const lines = paragraph.trim().split('\n').map(tidy);
  return lines.flatMap((line, n) => {
    const isWrapped = line.length > 50 && !/[.!?:]$/.test(line) && !BULLET.test(lines[n + 1] ?? '');
    const parts = line
      .split(WEB_ADDRESS)
      .flatMap((part, at) => (at % 2 ? element('a', { href: part, rel: 'nofollow' }, part) : part));
    return n === lines.length - 1 ? parts : [...parts, ...(isWrapped ? [' '] : element('br'))];
  });
}
