// Reads an item's fields with their raw values, for data formats such as JSON and CSV.
import { ATTRIBUTE, ELEMENT, TEXT, Tree, type TreeData } from '../engine/xml/tree.js';
import { holdsMarkup, hasOwnText } from './fields.js';
import { findInlineFields } from './inline-fields.js';
import { expandValueLists, createPairReader, type Naming, type Pair } from './pairs.js';
import { NONE } from '../engine/xml/events.js';
import { Records } from './records.js';
import { createShownNodeTest } from './shown-nodes.js';
import type { ItemIndex } from './index/item-index.js';

/** The name of an element's own text, where it has attributes or children too. */
export const OWN_TEXT = '#text';

export type Written = string | Written[] | { [name: string]: Written };

/** The shape of a field across all items, so that every item can be written with the same structure. */
export interface Outline {
  /** Whether any item has the field more than once. */
  repeats: boolean;
  hasText: boolean;
  fields: Map<string, Outline>;
}

interface Field {
  name: string;
  node: number;
  /** The attributes and elements that are its subfields. */
  inner: readonly number[];
}

export function buildOutline({ tree, index }: { tree: TreeData; index: ItemIndex }): Outline {
  const [fields, outline] = [new WrittenFields(new Records(new Tree(tree), index)), newOutline()];
  for (const item of index.items) fields.addTo(outline, item);
  return outline;
}

function newOutline(): Outline {
  return { repeats: false, hasText: false, fields: new Map() };
}

function setOwn(values: Record<string, Written>, name: string, value: Written): void {
  // Assigning to __proto__ would set the object's prototype.
  if (name === '__proto__') Object.defineProperty(values, name, { value, enumerable: true });
  else values[name] = value;
}

export class WrittenFields {
  private readonly readPairs: (item: number) => Pair[];
  /** The current item's pairs, by element. A node that is only a pair's value maps to an empty list. */
  private pairs = new Map<number, Pair[]>();

  /** Whether the view shows a node of the current item. */
  private isShown: (node: number) => boolean = () => true;
  private readonly tree: Tree;
  private readonly naming: Naming;

  constructor(private readonly records: Records) {
    this.tree = records.tree;
    this.naming = records.legend.naming;
    this.readPairs = createPairReader(this.tree, this.naming);
  }

  of(item: number, outline: Outline): Record<string, Written> {
    const value = this.valueOf(this.open(item), outline);
    return typeof value === 'string' ? (value.trim() ? { [OWN_TEXT]: value } : {}) : value;
  }

  addTo(outline: Outline, item: number): void {
    this.note(this.open(item), outline);
  }

  private open(item: number): Field {
    const pairs = this.readPairs(item);
    if (pairs.length || this.pairs.size) {
      this.pairs = new Map(pairs.flatMap(({ values }) => values.map((node) => [node, []])));
      for (const pair of pairs) this.pairs.set(pair.element, [...(this.pairs.get(pair.element) ?? []), pair]);
    }
    const { tree } = this;
    this.isShown = createShownNodeTest(this.records, item);
    // In a sheet with a header, a row's attributes are only formatting.
    const attributes = this.naming.sheet?.headers.length ? [] : tree.childrenOf(item, ATTRIBUTE);
    return { name: '', node: item, inner: [...attributes, ...tree.childrenOf(item)] };
  }

  private note(field: Field, outline: Outline): void {
    // A sheet's column with no value in any row may be a hidden one, so it gets no column in CSV.
    const isBlankField = !field.inner.length && field.name !== '' && !this.naming.sheet;
    outline.hasText ||= isBlankField || /\S/.test(this.textOf(field));
    if (!field.inner.length) return;
    const seen = new Set<Outline>();
    for (const inner of this.fieldsOf(field)) {
      let known = outline.fields.get(inner.name);
      if (!known) outline.fields.set(inner.name, (known = newOutline()));
      known.repeats ||= seen.has(known);
      seen.add(known);
      this.note(inner, known);
    }
  }

  private valueOf(field: Field, outline: Outline): string | Record<string, Written> {
    const text = this.textOf(field);
    if (!field.inner.length && (field.name || !outline.fields.size)) return text;
    const values: Record<string, Written> = {};
    for (const inner of this.fieldsOf(field)) {
      const { name } = inner;
      const known = outline.fields.get(name) ?? newOutline();
      const value = this.valueOf(inner, known);
      if (!known.repeats) setOwn(values, name, value);
      else if (Object.hasOwn(values, name)) (values[name] as Written[]).push(value);
      else setOwn(values, name, [value]);
    }
    for (const [name, { repeats }] of outline.fields)
      if (repeats && !Object.hasOwn(values, name)) setOwn(values, name, []);
    if (/\S/.test(text)) values[OWN_TEXT] = text;
    return values;
  }

  private fieldsOf({ inner }: Field): Field[] {
    const { tree, pairs } = this;
    const fields: Field[] = [];
    for (const node of inner) {
      if (!this.isShown(node)) continue;
      const spelled = pairs.size ? pairs.get(node) : undefined;
      if (spelled) fields.push(...spelled.flatMap((pair) => this.fieldsOfPair(pair)));
      else if (tree.kindOf(node) === ATTRIBUTE)
        fields.push({ name: `@${tree.nameOf(node).qualified}`, node, inner: NONE });
      else if (tree.kindOf(node) === TEXT) fields.push({ name: 'text', node, inner: NONE });
      else fields.push({ name: tree.nameOf(node).qualified, node, inner: this.innerOf(node) });
    }
    return fields;
  }

  private innerOf(element: number): readonly number[] {
    const { tree } = this;
    const isPlain = tree.endOf(element) === element + 2 && tree.kindOf(element + 1) === TEXT;
    return isPlain ? NONE : tree.childrenOf(element, ATTRIBUTE).concat(this.elementsIn(element));
  }

  private fieldsOfPair({ name, element, values, rest, path }: Pair): Field[] {
    const { tree } = this;
    // Skip cells with neither a header nor a value: their column is blank, or was removed as private.
    if (this.naming.sheet)
      return values
        .map((node) => ({ name, node, inner: NONE }))
        .filter((field) => name !== path || /\S/.test(this.textOf(field)));
    const attributesOf = (node: number): number[] =>
      node === element ? [] : tree.childrenOf(node, ATTRIBUTE);
    return values.flatMap((value) =>
      expandValueLists(tree, [value]).map((node) => ({
        name,
        node,
        inner: [...rest, ...[...new Set([value, node])].flatMap(attributesOf), ...this.elementsIn(node)],
      })),
    );
  }

  /** The child elements. Of running text with HTML markup, only the elements that have data of their own. */
  private elementsIn(node: number): number[] {
    const children = this.tree.childrenOf(node);
    return children.length && holdsMarkup(this.tree, node) ? findInlineFields(this.tree, node) : children;
  }

  private textOf({ name, node, inner }: Field): string {
    const { tree } = this;
    // A spreadsheet's cell may hold a comment beside its value, and more digits than were typed.
    if (this.records.legend.reading?.spreadsheetEpoch && !inner.length) return this.records.cellAt(node);
    const last = inner.at(-1);
    if (last !== undefined && tree.kindOf(last) === ELEMENT && tree.parentOf(last) === node) {
      if (name && holdsMarkup(tree, node)) return tree.textOf(node);
      const texts = hasOwnText(tree, node) ? tree.childrenOf(node, TEXT) : [];
      return texts.map((text) => tree.valueOf(text)).join('');
    }
    const { local } = tree.nameOf(node);
    // A value may be an empty element, as in <true/>.
    return tree.textOf(node) || (this.pairs.has(node) && /^(true|false)$/.test(local) ? local : '');
  }
}
