// Reads one file of a collection: the fields of its item, and the text to index. Both lack what is hidden or private.
import { createFinder, parseFields, tidy } from '../catalog/fields.js';
import { findHeading } from '../catalog/guess/heading.js';
import { findHiddenFields } from '../catalog/hiding.js';
import type { ItemRule } from '../catalog/index/item-index.js';
import { findPrivateContent } from '../catalog/privacy/private-content.js';
import { describeText, readPlainText } from '../catalog/texts.js';
import { shortened } from '../catalog/values/prose.js';
import { without } from '../catalog/without.js';
import { toElementName } from '../config/collection-patterns.js';
import { listHiddenFields, selectHidings } from '../config/hidings.js';
import { builtInVocabularies } from '../config/vocabularies.js';
import { hasIncludes, withIncludes } from '../engine/xinclude/expand.js';
import { parseDocument } from '../engine/xml/document.js';
import { ATTRIBUTE, Tree } from '../engine/xml/tree.js';
import { readXmlInput } from '../render/jobs/inputs.js';
import type { SiteFiles } from '../sources/files/site-files.js';
import type { ReadingSettings } from './messages.js';

export type Field = [name: string, value: string];

export interface FileRecord {
  /** Undefined if the whole file is private. */
  fields?: Field[];
  /** Whether a vocabulary describes the file as a text. */
  isText?: boolean;
  text: string;
  /** Whether entities or includes brought in other files. */
  hasContentFiles: boolean;
  /** The timestamp at which an embargo starts or ends. */
  changesAt: number;
}

/** These keep the catalog small, whatever a file holds. */
const MOST_VALUES = 20;
const MOST_FIELDS = 40;
const LONGEST_VALUE = 300;

/** Throws if the file is malformed or too large. */
export function readRecord(name: string, files: SiteFiles, settings: ReadingSettings): FileRecord {
  const { rule, hidings, xinclude } = settings;
  const input = readXmlInput({ name }, files, {
    hidings,
    privacy: { rules: [], ...settings, show: rule.show },
  });
  const own = parseDocument(input);
  const expands = xinclude && hasIncludes(own.tree);
  const { tree: data } = expands ? withIncludes(input, own, false) : own;
  const hasContentFiles = expands || own.hasContentFiles === true;
  const vocabularies = [...settings.vocabularies, ...builtInVocabularies()];
  // Included files and entities may hold any type of document, so every `hide` setting applies to them.
  const applying = hasContentFiles ? hidings : selectHidings(hidings, name, own.prolog, files);
  const hidden = findHiddenFields(data, listHiddenFields(applying)).nodes;
  const { nodes: secret, changesAt } = findPrivateContent(data, rule, vocabularies);
  const whole = new Tree(data);
  if (secret.includes(whole.root())) return { text: '', hasContentFiles, changesAt };
  const tree = hidden.length + secret.length ? new Tree(without(whole, hidden, secret)) : whole;
  const text = readPlainText(tree, vocabularies).normalize('NFC');
  const described = describeText(tree, vocabularies);
  const fields = chooseFields(tree, rule, described);
  return { fields, isText: described !== undefined, text, hasContentFiles, changesAt };
}

/** The route's attributes come first, then the format's vocabulary, and then a guess. */
function chooseFields(tree: Tree, rule: ItemRule, described: ReturnType<typeof describeText>): Field[] {
  const read = (field: string): string[] =>
    createFinder(
      tree,
      field,
    )(tree.root())
      .map((node) => tidy(tree.textOf(node)))
      .filter(Boolean);
  const values = described
    ? new Map([
        ['author', described.authors],
        ['date', [described.date ?? []].flat()],
        ['subject', described.subjects],
      ])
    : readPlainFields(tree);
  const { image, text, price, facts, sort, filter } = rule;
  for (const field of [image, text, price, facts, sort, filter].flatMap((one) => one || [])) {
    const found = read(field);
    if (found.length) values.set(toElementName(field), found);
  }
  const stated = parseFields(rule.title ?? '').flatMap((field) => read(field).slice(0, 1));
  const title = stated.join(', ') || (described?.title ?? findHeading(tree, []));
  // The catalog itself sets `path`, and a field that only repeats the title adds nothing.
  const others = [...values].filter(([name, [first]]) => !/^(path|title)$/.test(name) && first !== title);
  return [['title', [title ?? []].flat()] as const, ...others].flatMap(([name, all]) =>
    all.slice(0, MOST_VALUES).map((value): Field => [name, shortened(value, LONGEST_VALUE)]),
  );
}

/** The short values at the top of a record of an unknown format, directly in its root or in one wrapper. */
function readPlainFields(tree: Tree): Map<string, string[]> {
  const fields = new Map<string, string[]>();
  const listInner = (node: number): number[] => tree.childrenOf(node).slice(0, MOST_FIELDS);
  const root = tree.root();
  const attributes = tree.childrenOf(root, ATTRIBUTE, (node) => !tree.nameOf(node).uri);
  for (const node of [...attributes, ...listInner(root).flatMap((child) => [child, ...listInner(child)])]) {
    const name = tree.nameOf(node).local;
    const value = tree.childrenOf(node).length ? '' : tidy(tree.textOf(node));
    const isField = value !== '' && value.length <= LONGEST_VALUE && !/^(p|para|l|line)$/.test(name);
    if (isField && (fields.has(name) || fields.size < MOST_FIELDS))
      fields.set(name, [...(fields.get(name) ?? []), value]);
  }
  return fields;
}
