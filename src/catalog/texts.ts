// What a list or a search needs from a document: its title, authors, date and subjects, and its words.
import { ATTRIBUTE, type Tree } from '../engine/xml/tree.js';
import { tidy } from './fields.js';
import { findTextFormat, Markup } from './text/format.js';
import { findNodes, readAttribute, readFirst } from './text/paths.js';
import { readWords } from './text/plain.js';
import { parseDate } from './values/dates.js';
import type { Vocabulary } from './vocabulary.js';

export interface TextDescription {
  title?: string;
  authors: string[];
  /** In ISO 8601 if the file gives it so or names a day. It may be only a year or a month, or a range with a slash. */
  date?: string;
  subjects: string[];
}

const DEEPEST_PARTS = 4;

/** Returns undefined unless a vocabulary knows the document as a text. */
export function describeText(tree: Tree, vocabularies: Vocabulary[]): TextDescription | undefined {
  const format = findTextFormat(tree, vocabularies);
  return format && readDescription(new Markup(tree, format));
}

export function readDescription(markup: Markup): TextDescription {
  const { tree, format } = markup;
  const readAll = (choices: string[] = [], read = readValue): string[] => {
    for (const fields of choices) {
      const values = findNodes(tree, tree.root(), fields).map((node) => read(markup, node));
      if (values.some(Boolean)) return [...new Set(values.filter(Boolean))];
    }
    return [];
  };
  return {
    title: readAll(format.title)[0],
    authors: readAll(format.author),
    date: readAll(format.date, readDate)[0],
    subjects: readAll(format.subject),
  };
}

/** The whole text of any document, on one line. Attribute values count only in a document that has no other text. */
export function readPlainText(tree: Tree, vocabularies: Vocabulary[]): string {
  const text = readWords(new Markup(tree, findTextFormat(tree, vocabularies)), tree.root(), true);
  if (text) return text;
  const values: string[] = [];
  for (let node = tree.root(); node < tree.size; node += 1)
    if (tree.kindOf(node) === ATTRIBUTE) values.push(tree.valueOf(node));
  return tidy(values.join(' '));
}

/** A value that is made of parts, as a name is, has only those and in their order. */
function readValue(markup: Markup, node: number, depth = 0): string {
  const isWhole = depth > DEEPEST_PARTS || markup.hasOwnText(node);
  const parts = isWhole ? [] : findNodes(markup.tree, node, markup.format.parts);
  return (
    tidy(parts.map((part) => readValue(markup, part, depth + 1)).join(' ')) || tidy(readWords(markup, node))
  );
}

function readDate(markup: Markup, node: number): string {
  const { tree, format } = markup;
  const [year, month = '', day = ''] = ['year', 'month', 'day'].map((part) => readFirst(tree, node, part));
  const normal = readAttribute(tree, node, format.attributes?.date);
  if (normal !== undefined || year === undefined) return toIsoRange(normal ?? tidy(readWords(markup, node)));
  const number = /^\d\d?$/.test(month) ? month : parseDate(`1 ${month} 2000`, true)?.month;
  return joinDate(year, Number(number), number ? Number(day) : 0);
}

function toIsoRange(text: string): string {
  const ends = /^[-\d]{4,}\/[-\d]{4,}$/.test(text) ? text.split('/') : [text];
  const dates = ends.map((end) => {
    const date = parseDate(end, true);
    return date ? joinDate(String(date.year).padStart(4, '0'), date.month, date.day) : end;
  });
  return [...new Set(dates)].join('/');
}

function joinDate(year: string, ...rest: number[]): string {
  return [year, ...rest.filter(Boolean).map((part) => String(part).padStart(2, '0'))].join('-');
}
