// Lists everything in an item as labels and values, for the item's own page.
import { groupBy } from '../group-by.js';
import { findAttributes, isProse, isRepeated } from '../fields.js';
import { findLabelledNodes } from '../labels.js';
import { findInlineFields } from '../inline-fields.js';
import { expandValueLists, type Pair, createPairReader } from '../pairs.js';
import {
  makeCaption,
  captionOfName,
  isContainer,
  isWrapper,
  findSubject,
  meaningfulWords,
} from '../words.js';
import { element, textIn, type Events } from '../../engine/xml/events.js';
import { ATTRIBUTE, ELEMENT, type Tree } from '../../engine/xml/tree.js';
import { renderParagraphs } from './paragraphs.js';
import type { Surroundings } from './safe-html.js';
import { readable } from './values.js';
import type { Meaning } from '../reading.js';
import { getCaption, type Found, type Records } from '../records.js';

interface Detail {
  words: string[];
  /** Defaults to a caption made from `words`. */
  label?: string;
  values: Events[];
  parts: Detail[];
}

const WEB_ADDRESS = /^https?:\/\/\S+$/;
/** Elements whose `code` attribute is their label, as in <attribute code="weight">. */
const CODED = /^(custom_?)?(attribute|attr|param|parameter|property|feature)$/i;
const ENCODED = /^[\w+/=\s]{1000,}$/;
/** A value may be an empty element, as in <true/>. */
const FLAGS = new Map([
  ['true', 'yes'],
  ['false', 'no'],
]);
const LONGEST_LINE = 120;
const DEEPEST = 12;

export class Details {
  private readonly tree: Tree;
  private readonly meanings: Map<number, Meaning>;
  private readonly pairs: Map<number, Pair[]>;
  private readonly spelled: Set<number>;
  private readonly labels: Map<number, string>;
  /** The owner's labels, by rendered value, because a value may move up to its wrapper's detail. */
  private readonly labelsByValue = new Map<Events | undefined, string>();

  /** `shown` has the nodes that the page shows elsewhere. */
  constructor(
    private readonly records: Records,
    private readonly item: number,
    private readonly shown: Set<number>,
    private readonly surroundings: Surroundings,
  ) {
    this.tree = records.tree;
    this.meanings = records.meaningsIn(item);
    const pairs = createPairReader(this.tree, records.legend.naming)(item);
    this.pairs = groupBy(pairs, (pair) => pair.element);
    this.spelled = new Set(pairs.flatMap(({ values }) => values));
    this.labels = findLabelledNodes(records, item, pairs);
  }

  /** Returns elements such as <field label="Price"><value>5</value></field>, which may have further fields inside. */
  events(): Events {
    const { records, item } = this;
    const { groups = [], onlyLabelled } = records.legend.reading ?? {};
    const { values, parts } = onlyLabelled
      ? { values: [], parts: this.labelled() }
      : this.detailOf(item, ['text'], 0);
    const inGroups = groups.map((field) =>
      this.detailAt(getCaption(records.legend, field), records.find(field, item)),
    );
    return [...inGroups, { words: ['text'], values, parts: [] }, ...parts]
      .filter(hasContent)
      .flatMap((detail) => toEvents(this.relabel(detail), this.surroundings));
  }

  private relabel({ words, label, values, parts }: Detail): Detail {
    const own = this.labelsByValue.get(values[0]);
    return { words, label: own ?? label, values, parts: parts.map((part) => this.relabel(part)) };
  }

  /** The fields that the vocabulary labels, in the vocabulary's order. */
  private labelled(): Detail[] {
    const { records, item } = this;
    const details = [...(records.legend.reading?.meanings ?? [])].flatMap(([field, { label, pair }]) => {
      if (pair) return records.nodesOf(field, item).flatMap((node) => this.describedPair(node, pair));
      return label ? this.detailAt(label, records.find(field, item)) : [];
    });
    return mergeNeighbours(details).map((detail) => ({
      ...detail,
      values: [...new Map(detail.values.map((value) => [textIn(value), value])).values()],
    }));
  }

  private describedPair(node: number, { name, value }: NonNullable<Meaning['pair']>): Detail[] {
    const find = (field: string): Found[] =>
      this.records.find(field, node).map((found) => ({ ...found, meaning: this.meanings.get(found.node) }));
    return find(name)
      .slice(0, 1)
      .map((label) => this.detailAt(captionOfName(this.records.textAt(label)), find(value)));
  }

  private detailAt(label: string, found: Found[]): Detail {
    const words = meaningfulWords(label);
    return { words, label, values: found.flatMap(({ node }) => this.valuesOf(node, words)), parts: [] };
  }

  private detailOf(node: number, words: string[], depth: number): Detail {
    const { tree } = this;
    if (tree.kindOf(node) !== ELEMENT) return { words, values: this.valuesOf(node, words), parts: [] };
    const isText = isProse(tree, node) || depth >= DEEPEST || (depth > 0 && this.shown.has(node));
    const parts = mergeNeighbours([
      ...this.attributesOf(node, words, depth),
      ...(isText
        ? this.inlineFieldsOf(node, depth)
        : tree.childrenOf(node).flatMap((child) => this.partsFor(child, words, depth))),
    ]);
    if (isText) return { words, values: this.valuesOf(node, words), parts };
    const [only] = parts;
    const saysNoMore =
      parts.length === 1 &&
      only &&
      (only.label === undefined || only.label === makeCaption(words)) &&
      depth > 0 &&
      (isWrapper(only.words.join('')) || isPluralOf(words, only.words));
    return saysNoMore ? { ...only, words } : { words, values: [], parts };
  }

  private attributesOf(node: number, words: string[], depth: number): Detail[] {
    return this.tree.childrenOf(node, ATTRIBUTE).flatMap((one) => this.partsFor(one, words, depth));
  }

  /** The attributes of the elements inside a text. Their content is shown as part of that text. */
  private inlineFieldsOf(text: number, depth: number): Detail[] {
    const { tree, records } = this;
    const wordsOf = (node: number): string[] => meaningfulWords(tree.nameOf(node).local);
    return findInlineFields(tree, text).flatMap((node) => {
      const parts = tree
        .childrenOf(node, ATTRIBUTE, (one) => !records.isIgnored(one) && !this.isMetadataAttribute(one))
        .map((one) => this.detailOf(one, wordsOf(one), depth));
      return records.isIgnored(node) ? [] : { words: wordsOf(node), values: [], parts };
    });
  }

  /** Whether an attribute is metadata such as xml:lang or xsi:type. `lang` on an item or an empty element is data. */
  private isMetadataAttribute(node: number): boolean {
    const { tree } = this;
    if (tree.kindOf(node) !== ATTRIBUTE) return false;
    const [{ uri, local, prefix }, owner] = [tree.nameOf(node), tree.parentOf(node)];
    if (local === 'lang')
      return (
        prefix === 'xml' || (owner !== this.item && (this.pairs.has(owner) || /\S/.test(tree.textOf(owner))))
      );
    if (local === 'type') return this.shown.has(owner) && /^(text|x?html)$/.test(tree.valueOf(node));
    return uri.endsWith('XMLSchema-instance') || local === 'space';
  }

  private partsFor(child: number, outer: string[], depth: number): Detail[] {
    const { tree } = this;
    if (this.records.isIgnored(child) || this.isMetadataAttribute(child)) return [];
    const { label, pair, refers } = this.meanings.get(child) ?? {};
    if (pair) return this.describedPair(child, pair);
    if (label) {
      const parts = refers ? this.attributesOf(child, outer, depth) : [];
      return [{ ...this.detailAt(label, [{ node: child }]), parts }];
    }
    const pairs = this.pairs.get(child);
    if (pairs) return pairs.map((pair) => this.detailOfPair(pair, depth));
    if (this.spelled.has(child)) return [];
    const { local } = tree.nameOf(child);
    const words = meaningfulWords(local);
    const [code] = CODED.test(local) ? findAttributes(tree, child, /^code$/) : [];
    if (code !== undefined && isProse(tree, child)) {
      this.shown.add(code);
      return [this.detailOf(child, meaningfulWords(tree.valueOf(code)), depth + 1)];
    }
    if ((isWrapper(local) || /^(amount|date)$/i.test(local)) && !tree.childrenOf(child).length)
      return [{ ...this.detailOf(child, [...outer, ...words], depth + 1), words }];
    const detail = this.detailOf(child, words, depth + 1);
    return isContainer(local) && !detail.values.length && !isRepeated(tree, child) ? detail.parts : [detail];
  }

  private detailOfPair({ name, path, element: holder, values, rest }: Pair, depth: number): Detail {
    const { tree } = this;
    const words = name === path ? findSubject(path) : meaningfulWords(name.replace(/^\w+:(?=\w)/, ''));
    const unshown = values.filter((node) => !this.shown.has(node));
    const nodes = expandValueLists(tree, unshown);
    const hasFields = (node: number): boolean =>
      !isProse(tree, node) && tree.childrenOf(node).filter((child) => tree.textOf(child).trim()).length > 1;
    const valuesIn = (node: number): Events[] => {
      const flag = FLAGS.get(tree.nameOf(node).local);
      return flag ? [[this.surroundings.wording.say(flag)]] : this.valuesOf(node, words);
    };
    const inner = nodes.filter(hasFields).flatMap((node) => this.detailOf(node, words, depth + 1).parts);
    const texts = [
      ...nodes.filter((node) => !hasFields(node)),
      ...values.filter((node) => this.shown.has(node)),
    ];
    const lists = unshown.filter((node) => !nodes.includes(node));
    // A sheet's cells have only formatting beside their values.
    const beside = this.records.legend.naming.sheet
      ? []
      : [
          ...rest.flatMap((node) => this.partsFor(node, words, depth)),
          ...[...lists, ...texts].flatMap((node) =>
            node === holder ? [] : this.attributesOf(node, words, depth),
          ),
          ...texts.flatMap((node) => this.inlineFieldsOf(node, depth)),
        ];
    return {
      words,
      label: name.includes(' ') ? captionOfName(name) : undefined,
      values: nodes.filter((node) => !hasFields(node)).flatMap(valuesIn),
      parts: mergeNeighbours([...inner, ...beside]),
    };
  }

  private valuesOf(node: number, words: string[]): Events[] {
    const [values, label] = [this.renderValues(node, words), this.labels.get(node)];
    if (label) for (const value of values) this.labelsByValue.set(value, label);
    return values;
  }

  private renderValues(node: number, words: string[]): Events[] {
    const { wording } = this.surroundings;
    if (this.shown.has(node)) return [];
    const found = { node, meaning: this.meanings.get(node) };
    const written = this.records.writtenAt(node).trim();
    if (WEB_ADDRESS.test(written)) return [element('a', { href: written, rel: 'nofollow' }, written)];
    if (ENCODED.test(written) && /\S{60}/.test(written))
      return [[wording.say('data', String(written.length))]];
    const prose = this.records.proseAt(found);
    if (written && (prose.isHtml || prose.text.length > LONGEST_LINE || prose.text.trim().includes('\n')))
      return [renderParagraphs(prose, this.surroundings)];
    const subject = found.meaning?.type === 'date' ? ['date'] : words;
    const text = readable(this.records.textAt(found), subject, { withTime: true, wording });
    return text ? [[text]] : [];
  }
}

function isPluralOf(outer: string[], inner: string[]): boolean {
  return outer.join('').startsWith(inner.join('').slice(0, -1));
}

function hasContent({ values, parts }: Detail): boolean {
  return values.length + parts.length > 0;
}

/** Merges neighbours with the same name. A sort name or title is dropped if it repeats the value before it. */
function mergeNeighbours(details: Detail[]): Detail[] {
  const kept: Detail[] = [];
  for (const detail of details.filter(hasContent)) {
    const last = kept.at(-1);
    const isSortForm = /^sort(name|title)$/.test(detail.words.join(''));
    if (
      isSortForm &&
      last &&
      !detail.parts.length &&
      textIn(last.values.flat()) === textIn(detail.values.flat())
    )
      continue;
    if (last?.words.join() === detail.words.join() && !last.parts.length && !detail.parts.length)
      last.values.push(...detail.values);
    else kept.push(detail);
  }
  return kept;
}

function toEvents(
  { words, label = makeCaption(words), values, parts }: Detail,
  surroundings: Surroundings,
): Events {
  return element(
    'field',
    { label: label || surroundings.wording.say('value') },
    values.flatMap((value) => element('value', {}, value)),
    parts.flatMap((part) => toEvents(part, surroundings)),
  );
}
