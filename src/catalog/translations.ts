// Fields that a catalog has in several languages, as in <name xml:lang="de"> beside <name xml:lang="en">.
import { groupBy } from './group-by.js';
import { ATTRIBUTE, ELEMENT, Tree, type TreeData } from '../engine/xml/tree.js';
import { findAttributes, createFinder, tidy } from './fields.js';
import { canonicalTag, lookUp } from './values/language-tags.js';
import { without } from './without.js';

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
}): TreeData | undefined {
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
  const groups = [...parents].flatMap((parent) =>
    groupByField(tree, tree.childrenOf(parent, ELEMENT, isField)),
  );
  const dropped = groups.flatMap((fields) => {
    const filled = fields.filter((field) => tree.textOf(field).trim());
    const tags = [...new Set(filled.map(languageOf))];
    if (tags.length < 2) return [];
    // A field with no language attribute is taken to be in the catalog's own language.
    const best =
      lookUp(job.languages.slice(0, 1), tags)[0] ??
      (tags.includes('') ? '' : (lookUp(job.languages, tags)[0] ?? tags[0]));
    return fields.filter((field) => languageOf(field) !== best);
  });
  return dropped.length ? without(tree, dropped) : undefined;
}

/** Groups elements that are the same field: they share a name, and the values of attributes such as name and type. */
function groupByField(tree: Tree, elements: number[]): number[][] {
  const groups = groupBy(elements, (element) => {
    const naming = findAttributes(tree, element, /^(name|key|type|rel|role)$/);
    return [tree.nameNumberOf(element), ...naming.map((node) => tree.valueOf(node))].join('\0');
  });
  return [...groups.values()];
}
