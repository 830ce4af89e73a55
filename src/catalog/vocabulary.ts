// A vocabulary describes a known XML format as data. docs/reference/vocabularies.md explains each property.
import { splitAlternatives, parseSteps } from './fields.js';
import type { Meaning, PriceFields } from './reading.js';

export const ROLES = [
  'key',
  'image',
  'text',
  'link',
  'date',
  'author',
  'duration',
  'attachment',
  'order',
] as const;
export const PRICE_ROLES = ['price', 'salePrice', 'oldPrice', 'salePeriod'] as const;
/** Fields that are relative to an amount, and not to the item. */
export const PRICE_TERMS = [
  'priceStart',
  'priceEnd',
  'saleStart',
  'saleEnd',
  'priceType',
  'pricePer',
  'priceIsLowest',
  'currency',
  'defaultCurrency',
] as const;
export const ROOT_ROLES = ['heading', 'about', 'logo', 'website', 'self'] as const;
export const FIELD_LISTS = ['item', 'title', 'facts', 'filter', 'sort', 'ignore', 'usual'] as const;

/** The kinds of element in a text that do not split a word. */
export const INLINE_KINDS = [
  'inline',
  'italic',
  'bold',
  'underline',
  'superscript',
  'subscript',
  'monospace',
  'deleted',
  'quoted',
  'supplied',
  'link',
] as const;
const ELEMENT_KINDS = [
  ...INLINE_KINDS,
  'header',
  'fields',
  'section',
  'heading',
  'block',
  'paragraph',
  'line',
  'quotation',
  'code',
  'list',
  'numberedList',
  'item',
  'label',
  'table',
  'row',
  'cell',
  'headCell',
  'note',
  'aside',
  'choice',
  'picture',
  'gap',
  'break',
  'join',
  'word',
  'part',
  'rangeEnd',
] as const;
const TEXT_VALUES = ['title', 'author', 'date', 'subject'] as const;
const TEXT_ATTRIBUTES = ['address', 'reference', 'date', 'label', 'colspan', 'rowspan'] as const;

export type ElementKind = (typeof ELEMENT_KINDS)[number];

/** How to read a document that is one text or one record, and not a list. */
export interface TextFormat extends Partial<Record<(typeof TEXT_VALUES)[number], string[]>> {
  doctype?: string;
  parts?: string;
  abstract?: string;
  prefer?: string;
  attributes?: Fields<typeof TEXT_ATTRIBUTES>;
  labels?: Record<string, string>;
  elements?: Fields<typeof ELEMENT_KINDS>;
}

type Fields<Names extends readonly string[]> = Partial<Record<Names[number], string>>;

/** A way in which a format marks something as private. Without `when`, the field is always private. */
export interface Mark {
  /** An element or attribute, at any depth. */
  field: string;
  /** The name used in the log and in a rule's `show`. Defaults to the value of the `when` field. */
  name?: string;
  /** The field inside it that decides. Unless one of the next four is set, any non-blank value makes it private. */
  when?: string;
  is?: string;
  isNot?: string;
  until?: boolean;
  after?: boolean;
  refers?: Meaning['refers'];
  /** The element defines columns of a sheet, and it is their cells that are private. */
  column?: boolean;
}

export interface Vocabulary
  extends
    Fields<typeof ROLES>,
    Fields<typeof ROOT_ROLES>,
    Partial<PriceFields>,
    Partial<Record<(typeof FIELD_LISTS)[number], string[]>> {
  name: string;
  root?: string[];
  has?: string;
  namespaces?: Record<string, string[]>;
  synonyms?: Record<string, string>;
  layout?: 'feed' | 'sitemap';
  document?: TextFormat;
  fields?: Record<string, Meaning>;
  onlyLabelled?: boolean;
  tables?: boolean;
  trim?: string;
  spreadsheetEpoch?: string;
  private?: (string | Mark)[];
  labels?: Record<string, string>;
}

/** Whether a vocabulary only marks private content or gives labels, and leaves the display to another vocabulary or to guessing. */
export function hasOnlyPrivateOrLabels(vocabulary: Vocabulary): boolean {
  const names = Object.keys(vocabulary);
  return (
    (names.includes('private') || names.includes('labels')) &&
    names.every((name) => /^(name|root|has|namespaces|synonyms|private|labels)$/.test(name))
  );
}

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';
const isTexts: Check = (value) => Array.isArray(value) && value.every(isText);
const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const tableOf =
  (check: Check): Check =>
  (value) =>
    isTable(value) && Object.values(value).every(check);
const hasTexts =
  (...names: string[]): Check =>
  (value) =>
    isTable(value) && names.every((name) => isText(value[name]));
const oneOf = (...choices: string[]): [Check, string] => [
  (value) => choices.includes(value as string),
  `one of ${choices.join(', ')}`,
];
const each = (names: readonly string[], rule: [Check, string]): Rules =>
  Object.fromEntries(names.map((name) => [name, rule]));

type Rules = Record<string, [check: Check, expected: string]>;

const OF_A_FIELD: Rules = {
  ...each(['label', 'caption', 'typeIn', 'join', 'otherCode'], [isText, 'a string']),
  type: oneOf('html', 'url', 'date', 'language'),
  ...each(['codes', 'only'], [tableOf(isText), 'an object of strings']),
  parts: [isTexts, 'a list of strings'],
  refers: [hasTexts('to', 'key', 'name'), 'an object with to, key and name'],
  pair: [hasTexts('name', 'value'), 'an object with name and value'],
};

const isBoolean: Check = (value) => typeof value === 'boolean';
const OF_A_MARK: Rules = {
  ...each(['field', 'name', 'when', 'is', 'isNot'], [isText, 'a string']),
  ...each(['until', 'after', 'column'], [isBoolean, 'true or false']),
  refers: [hasTexts('to', 'key', 'name'), 'an object with to, key and name'],
};
const OF_A_DOCUMENT: Rules = {
  ...each(TEXT_VALUES, [isTexts, 'a list of strings']),
  ...each(['doctype', 'parts', 'abstract', 'prefer'], [isText, 'a string']),
  ...each(['attributes', 'labels', 'elements'], [tableOf(isText), 'an object of strings']),
};
const OF_THE_WHOLE: Rules = {
  ...each(
    ['name', 'has', 'trim', 'spreadsheetEpoch', ...ROLES, ...PRICE_ROLES, ...PRICE_TERMS, ...ROOT_ROLES],
    [isText, 'a string'],
  ),
  ...each(['root', ...FIELD_LISTS], [isTexts, 'a list of strings']),
  namespaces: [tableOf(isTexts), 'an object of lists of strings'],
  synonyms: [tableOf(isText), 'an object of strings'],
  labels: [tableOf(isText), 'an object of strings'],
  layout: oneOf('feed', 'sitemap'),
  document: [isTable, 'an object'],
  fields: [tableOf(isTable), 'an object of objects'],
  ...each(['onlyLabelled', 'tables'], [isBoolean, 'true or false']),
  private: [
    (value) => Array.isArray(value) && value.every((mark) => isText(mark) || hasTexts('field')(mark)),
    'a list of fields, or of objects with a field',
  ],
};

/** Parses and validates a vocabulary file. Throws an error that says what is wrong. */
export function toVocabulary(json: string): Vocabulary {
  const parsed: unknown = JSON.parse(json.replace(/^\ufeff/, ''));
  if (!isTable(parsed)) throw new Error('A vocabulary must be an object');
  check(parsed, OF_THE_WHOLE, '');
  const vocabulary = { name: '', ...parsed } as Vocabulary;
  for (const [field, meaning] of Object.entries(vocabulary.fields ?? {})) {
    check({ ...meaning }, OF_A_FIELD, ` of the field ${field}`);
    for (const pattern of Object.values(meaning.only ?? {})) new RegExp(pattern, 'u');
  }
  const { document } = vocabulary;
  check({ ...document }, OF_A_DOCUMENT, ' of "document"');
  check({ ...document?.elements }, each(ELEMENT_KINDS, [isText, 'a string']), ' of "elements"');
  check({ ...document?.attributes }, each(TEXT_ATTRIBUTES, [isText, 'a string']), ' of "attributes"');
  if (document && !vocabulary.root) throw new Error('A vocabulary with "document" needs "root"');
  for (const mark of vocabulary.private ?? []) {
    const { field, is = '', isNot = '' } = typeof mark === 'string' ? { field: mark } : mark;
    if (typeof mark !== 'string') check({ ...mark }, OF_A_MARK, ` of the private field ${field}`);
    if (splitAlternatives(field).some((one) => parseSteps(one).length !== 1))
      throw new Error(`The private field ${field} must be one element or attribute, and not a path`);
    new RegExp(`${is}|${isNot}`, 'u');
  }
  if (!vocabulary.root && !vocabulary.has)
    throw new Error('A vocabulary needs "root" or "has", to tell which documents it is for');
  if (vocabulary.labels && !vocabulary.root) throw new Error('A vocabulary with "labels" needs "root"');
  new RegExp(vocabulary.trim ?? '', 'u');
  return vocabulary;
}

function check(table: Record<string, unknown>, rules: Rules, place: string): void {
  for (const [name, value] of Object.entries(table)) {
    const [passes, expected] = (Object.hasOwn(rules, name) && rules[name]) || [];
    if (!passes)
      throw new Error(`"${name}"${place} is not known; there are ${Object.keys(rules).join(', ')}`);
    if (!passes(value)) throw new Error(`"${name}"${place} must be ${expected ?? ''}`);
  }
}
