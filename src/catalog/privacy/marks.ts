// Finds content that the document's own format marks as private, following the `private` entries of vocabularies.
import { randomUUID } from 'node:crypto';
import type { Name } from '../../engine/xml/names.js';
import { ATTRIBUTE, ELEMENT, type Tree } from '../../engine/xml/tree.js';
import { listCellContent, findColumnSpans } from '../cells.js';
import { parseDate } from '../values/dates.js';
import { matchesWhole } from '../values/patterns.js';
import { splitAlternatives, nameOfField, parseSteps, createStepTest, tidy } from '../fields.js';
import { createReading, spellMeaning, createSpeller, type Speller } from '../guess/described.js';
import { Records } from '../records.js';
import { isTextRoot } from '../text/format.js';
import type { Mark, Vocabulary } from '../vocabulary.js';
import type { Finding } from './finding.js';

const DAY_MS = 24 * 3600 * 1000;

interface Marked {
  findings: Finding[];
  /** The elements that carry the marks. For a hidden column this is the column's element, and not its cells. */
  carriers: Set<number>;
  /** The timestamp at which the next embargo starts or ends. */
  changesAt: number;
}

export function findMarked(tree: Tree, vocabularies: Vocabulary[]): Marked {
  const carriers = new Set<number>();
  const findings = new Map<string, Finding>();
  const now = Date.now();
  let changesAt = Infinity;
  const hasPassed = (text: string, extraMs: number): boolean | undefined => {
    const date = parseDate(text, true);
    const instant = date && date.instant + (date.time ? 0 : extraMs);
    if (instant !== undefined && instant > now) changesAt = Math.min(changesAt, instant);
    return instant === undefined ? undefined : instant <= now;
  };
  const meetsCondition = ({ is, isNot, until, after }: Mark, value: string): boolean => {
    if (is !== undefined) return matchesWhole(is, value);
    if (isNot !== undefined) return !matchesWhole(isNot, value);
    if (until) return hasPassed(value, 0) === false;
    return after ? hasPassed(value, DAY_MS) === true : value !== '';
  };

  for (const vocabulary of vocabularies) {
    // The format's root element may be nested in another document, through an include or an OAI-PMH harvest.
    const { root, has, document, private: marks = [] } = vocabulary;
    if (!marks.length) continue;
    const named = root ? tree.names.find(({ local }) => root.includes(local)) : tree.nameOf(tree.root());
    const rootName = named && document ? findTextRootName(tree, vocabulary) : named;
    if (!rootName) continue;
    const spell = createSpeller(tree, {
      ...vocabulary,
      namespaces: { '': [rootName.uri], ...vocabulary.namespaces, ...(document && { '': [rootName.uri] }) },
    });
    if (!document && has !== undefined && spell(has) === undefined) continue;
    for (const written of marks) {
      const mark = typeof written === 'string' ? { field: written } : written;
      const [field, when] = [spell(mark.field), spell(mark.when ?? '.')];
      if (field === undefined || when === undefined) continue;
      const readValues = createValueReader(tree, when, mark, spell);
      for (const node of findEverywhere(tree, field)) {
        const values = mark.when === undefined ? [''] : readValues(node);
        const isMarked =
          mark.when === undefined
            ? tree.textOf(node).trim() !== ''
            : values.length > 0 &&
              values[mark.isNot ? 'every' : 'some']((value) => meetsCondition(mark, value));
        if (!isMarked) continue;
        carriers.add(node);
        const name = mark.name ?? (values[0] || nameOfField(field));
        const finding = findings.get(name) ?? { names: [name], reason: 'marked', nodes: [] };
        findings.set(name, finding);
        for (const one of mark.column ? listColumnContent(tree, node) : [node]) finding.nodes.push(one);
      }
    }
  }
  return { findings: [...findings.values()].filter(({ nodes }) => nodes.length), carriers, changesAt };
}

/** A catalog's <book> is no DocBook, and its <remark> is public. */
function findTextRootName(tree: Tree, vocabulary: Vocabulary): Name | undefined {
  const isNamed = tree.names.map(({ local }) => vocabulary.root?.includes(local));
  for (let node = tree.root(); node < tree.size; node += 1)
    if (
      tree.kindOf(node) === ELEMENT &&
      isNamed[tree.nameNumberOf(node)] &&
      isTextRoot(tree, node, vocabulary)
    )
      return tree.nameOf(node);
  return undefined;
}

function createValueReader(
  tree: Tree,
  when: string,
  { refers }: Mark,
  spell: Speller,
): (node: number) => string[] {
  const meaning = spellMeaning({ refers }, spell);
  const legend = { id: randomUUID(), naming: { spellings: [] }, paths: new Map(), reading: createReading() };
  const records = new Records(tree, legend);
  return (node) =>
    splitAlternatives(when)
      .flatMap((one) => records.nodesOf(one, node))
      .map((found) => (meaning.refers ? records.textAt({ node: found, meaning }) : tidy(tree.textOf(found))));
}

/** The nodes at any depth that match a one-step field, or any of its alternatives. */
function findEverywhere(tree: Tree, field: string): number[] {
  const nodes: number[] = [];
  for (const step of splitAlternatives(field).flatMap(parseSteps)) {
    const [passes, kind] = [createStepTest(tree, step), step.isAttribute ? ATTRIBUTE : ELEMENT];
    for (let node = tree.root() + 1; node < tree.size; node += 1)
      if (tree.kindOf(node) === kind && passes(node)) nodes.push(node);
  }
  return nodes;
}

/** The content of the cells in the columns that an element such as <Column> stands for. */
function listColumnContent(tree: Tree, column: number): number[] {
  const siblings = tree.childrenOf(tree.parentOf(column));
  const isColumn = (node: number): boolean => tree.nameNumberOf(node) === tree.nameNumberOf(column);
  const { first = 1, last = 0 } =
    findColumnSpans(tree, siblings.filter(isColumn)).find(({ cell }) => cell === column) ?? {};
  return siblings
    .filter((node) => !isColumn(node))
    .flatMap((row) => findColumnSpans(tree, tree.childrenOf(row)))
    .filter((span) => first <= span.first && span.last <= last)
    .flatMap(({ cell }) => listCellContent(tree, cell));
}
