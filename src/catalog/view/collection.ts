// What a page shows of a collection's item besides its fields: a search's excerpt, or the text of its file.
import { builtInVocabularies } from '../../config/vocabularies.js';
import { element, END, isStart, type Events } from '../../engine/xml/events.js';
import { treeFrom } from '../../engine/xml/tree-builder.js';
import { Tree, type TreeData } from '../../engine/xml/tree.js';
import type { Excerpt } from '../../sources/collection.js';
import { createReading } from '../guess/described.js';
import { detectNaming } from '../pairs.js';
import { Records } from '../records.js';
import type { Vocabulary } from '../vocabulary.js';
import { Details } from './details.js';
import type { Surroundings } from './safe-html.js';
import { renderText } from './text.js';

/** An item's file, without its hidden and private content. `vocabularies` are the site's own. */
export interface ItemFile {
  tree: TreeData;
  vocabularies?: Vocabulary[];
}

/** Gives <excerpt>…some <mark>words</mark> of the text…</excerpt>. */
export function writeExcerpt(parts?: Excerpt): Events {
  const content = parts?.flatMap((part, n) => (n % 2 ? element('mark', {}, part) : part || []));
  return content ? element('excerpt', {}, content) : [];
}

/** Copies a page of a collection's catalog, with each item's excerpt as its last child. */
export function withExcerpts(window: TreeData, excerpts: (Excerpt | undefined)[]): TreeData {
  let [depth, count] = [0, 0];
  const events = new Tree(window).events().flatMap((event) => {
    depth += event === END ? -1 : Number(isStart(event));
    return event === END && depth === 1 ? [...writeExcerpt(excerpts[count++]), END] : event;
  });
  return treeFrom(events);
}

/** A text as its headings and paragraphs, and any other file as labels and values. */
export function describeFile(
  { tree: data, vocabularies = [] }: ItemFile,
  surroundings: Surroundings,
): { text?: Events; fields?: Events } {
  const tree = new Tree(data);
  const text = renderText(tree, [...vocabularies, ...builtInVocabularies()], surroundings);
  if (text) return { text };
  const legend = {
    id: '',
    naming: detectNaming(tree, [tree.root()]),
    paths: new Map(),
    reading: createReading(),
  };
  return { fields: new Details(new Records(tree, legend), tree.root(), new Set(), surroundings).events() };
}
