// Fields that a catalog has in several languages, as in <name xml:lang="de"> beside <name xml:lang="en">.
import { groupBy } from './group-by.js';
import { ATTRIBUTE, ELEMENT, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { findAttributes, createFinder, hasOwnText, MARKUP, tidy } from './fields.js';
import { canonicalTag, lookUp } from './values/language-tags.js';
import { findAlternatingKeys, parsePair, VALUE_ATTRIBUTE } from './values/spellings.js';
import { without } from './without.js';

/** The attributes that may differ between an element and its translations. */
const OF_LANGUAGE = /^(lang|dir)$/;

export function findDeclaredLanguage(tree: Tree): string | undefined {
  const fields = ['@xml:lang', '@lang', 'channel/@xml:lang', 'channel/language'];
  const [node] = fields.flatMap((field) => createFinder(tree, field)(tree.root()));
  return node === undefined ? undefined : canonicalTag(tidy(tree.textOf(node)));
}

export function mayHaveTranslations({ names }: TreeData): boolean {
  return names.includes('xml:lang') || names.includes('lang');
}

/** Keeps each translated field only in the first of `languages` that it has. Returns undefined if nothing is dropped. */
export function inOneLanguage(job: {
  tree: TreeData;
  /** Items and their ancestors stay, whatever their languages. */
  kept: Uint32Array[];
  languages: string[];
}): { tree: TreeData; droppedTags: string[] } | undefined {
  const tree = new Tree(job.tree);
  const isKept = new Uint8Array(tree.size);
  for (const nodes of job.kept) for (const node of nodes) isKept[node] = 1;
  const isLanguage = tree.names.map(({ local }) => local === 'lang');
  const parents = new Set<number>();
  for (let node = 0; node < tree.size; node += 1)
    if (isLanguage[tree.nameNumberOf(node)] && tree.kindOf(node) === ATTRIBUTE)
      parents.add(tree.parentOf(tree.parentOf(node)));

  const languageOf = (element: number): string => {
    const [attribute] = findAttributes(tree, element, /^lang$/);
    return attribute === undefined ? '' : tree.valueOf(attribute).trim().replaceAll('_', '-');
  };
  const isField = (child: number): boolean => !isKept[child];
  const dropped: number[] = [];
  const droppedTags = new Set<string>();
  const chosen = new Map<string, string | undefined>();
  const chooseLanguage = (tags: string[]): string | undefined => {
    const key = tags.join(' ');
    // A field with no language attribute is taken to be in the catalog's own language.
    if (!chosen.has(key))
      chosen.set(
        key,
        lookUp(job.languages.slice(0, 1), tags)[0] ??
          (tags.includes('') ? '' : (lookUp(job.languages, tags)[0] ?? tags[0])),
      );
    return chosen.get(key);
  };
  for (const parent of parents) {
    const children = tree.childrenOf(parent, ELEMENT, isField);
    // A tagged phrase in running text is a quotation, and values after keys belong to different fields.
    if (hasOwnText(tree, parent) || findAlternatingKeys(tree, children).size) continue;
    for (const fields of groupByField(tree, children)) {
      const byLanguage = groupBy(fields, languageOf);
      if (!isOriginal(tree, byLanguage)) byLanguage.delete('');
      const filled = [...byLanguage].filter(([, nodes]) => nodes.some((node) => hasValue(tree, node)));
      if (filled.length < 2) continue;
      const best = chooseLanguage(filled.map(([tag]) => tag));
      byLanguage.delete(best ?? '');
      for (const [tag, nodes] of byLanguage) {
        if (tag) droppedTags.add(tag);
        for (const node of nodes) dropped.push(node);
      }
    }
  }
  return dropped.length ? { tree: without(tree, dropped), droppedTags: [...droppedTags] } : undefined;
}

/** Whether the untagged elements are what the tagged ones translate, and not further values or paragraphs. */
function isOriginal(tree: Tree, byLanguage: Map<string, number[]>): boolean {
  const untagged = byLanguage.get('') ?? [];
  return (
    !MARKUP.test(tree.nameOf(untagged[0] ?? 0).local) &&
    [...byLanguage].some(([tag, { length }]) => tag && length === untagged.length)
  );
}

function hasValue(tree: Tree, element: number): boolean {
  return /\S/.test(tree.textOf(element)) || findAttributes(tree, element, VALUE_ATTRIBUTE).length > 0;
}

/** The groups of several elements that are the same field: they differ only in their language and their value. */
function groupByField(tree: Tree, elements: number[]): number[][] {
  const identify = (element: number): string => {
    const isEmpty = !tree.childrenOf(element, TEXT).length;
    const attributes = tree.childrenOf(element, ATTRIBUTE).flatMap((node) => {
      const { local, qualified } = tree.nameOf(node);
      const mayDiffer = OF_LANGUAGE.test(local) || (isEmpty && VALUE_ATTRIBUTE.test(local));
      return mayDiffer ? [] : `${qualified}=${tree.valueOf(node)}`;
    });
    const named = tree.childrenOf(element).length ? parsePair(tree, element)?.named : undefined;
    return [...attributes.sort(), named === undefined ? '' : tree.textOf(named)].join('\0');
  };
  const hasSeveral = ({ length }: number[]): boolean => length > 1;
  return [...groupBy(elements, (element) => tree.nameNumberOf(element)).values()]
    .filter(hasSeveral)
    .flatMap((namesakes) => [...groupBy(namesakes, identify).values()].filter(hasSeveral));
}
