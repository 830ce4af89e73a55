// The owner's changes on the fields page, and the settings that they amount to.
import { nameOfField, parseFields, parseSteps } from '../../../catalog/fields.js';
import type { ItemRule } from '../../../catalog/index/item-index.js';
import type { SurveyedField } from '../../../catalog/survey.js';
import { meaningfulWords } from '../../../catalog/words.js';

/** What flags, a rule or a route can say about a catalog. */
export type Settings = ItemRule & { hide?: string[] };

export const ROLES = {
  title: 'Title',
  image: 'Picture',
  text: 'Description',
  price: 'Price',
  fact: 'Fact',
  detail: 'Detail only',
} as const;
export type Role = keyof typeof ROLES;

/** Each map is in the order of the changes, so that the latest field to get a role keeps it. */
export interface Edits {
  item?: string;
  key?: string;
  heading?: string;
  roles: Map<string, string>;
  labels: Map<string, string>;
  filters: Map<string, boolean>;
  /** The names to add to `show` and `hide`, or with false to remove from them. */
  show: Map<string, boolean>;
  hide: Map<string, boolean>;
}

/** Reads a query such as ?role.name=title&label.vk=Price&hide.supplier=on. */
export function readEdits(query: URLSearchParams): Edits {
  const readTexts = (prefix: string): [string, string][] =>
    [...query].flatMap(([name, value]) =>
      name.startsWith(`${prefix}.`) ? [[name.slice(prefix.length + 1), value.trim()]] : [],
    );
  const readToggles = (prefix: string): Map<string, boolean> =>
    new Map(readTexts(prefix).map(([field, value]) => [field, value === 'on']));
  return {
    item: query.get('item') || undefined,
    key: query.get('key') || undefined,
    heading: query.get('heading')?.trim(),
    roles: new Map(readTexts('role').filter(([, role]) => Object.hasOwn(ROLES, role))),
    labels: new Map(readTexts('label')),
    filters: readToggles('filter'),
    show: readToggles('show'),
    hide: readToggles('hide'),
  };
}

export function findRole(rule: ItemRule, { field, aliases }: Pick<SurveyedField, 'field' | 'aliases'>): Role {
  const isIn = (fields: string | string[] = []): boolean =>
    [field, ...aliases].some((one) => [fields].flat().includes(one));
  if (isIn(parseFields(rule.title ?? ''))) return 'title';
  return (
    (['image', 'text', 'price'] as const).find((role) => isIn(rule[role])) ??
    (isIn(rule.facts) ? 'fact' : 'detail')
  );
}

/** Another list has other fields, so the settings that name fields are dropped. */
export function switchMainList(stated: Settings, item: string | undefined): Settings {
  const { heading, hide, show } = stated;
  return item === undefined ? stated : { item, heading, hide, show };
}

/** `guessed` is `stated` plus the view's guesses. Settings that the edits do not affect are still left to guessing. */
export function applyEdits(stated: Settings, guessed: ItemRule, edits: Edits, hasFacts: boolean): Settings {
  const hide = toggle(stated.hide, edits.hide);
  const show = toggle(stated.show, edits.show);
  const withdrawn = [...edits.show].flatMap(([name, isOn]) => (isOn ? [] : toComparable(name)));
  const isPublic = (field: string): boolean =>
    !hide.includes(field) && !listNames(field).some((name) => withdrawn.includes(name));
  const roles = new Map([...edits.roles].filter(([field]) => isPublic(field)));
  const listWith = (role: Role): string[] => [...roles.keys()].filter((field) => roles.get(field) === role);
  const settings: Settings = { ...stated, key: edits.key ?? stated.key };
  if (edits.heading !== undefined) settings.heading = edits.heading || undefined;

  const titles = parseFields(guessed.title ?? '');
  const wanted = listWith('title').length ? listWith('title') : titles.filter((field) => !roles.has(field));
  if (wanted.length && wanted.join() !== titles.join()) settings.title = wanted.join(' ');
  for (const role of ['image', 'text', 'price'] as const) {
    const field = listWith(role).at(-1) ?? (roles.has(guessed[role] ?? '') ? '' : guessed[role]);
    if (field !== guessed[role]) settings[role] = field;
  }
  // Set `facts` after any change of role, or else the view would guess new facts to fill the card.
  if (listWith('fact').length || (hasFacts && roles.size)) {
    const isKept = (field: string): boolean =>
      roles.has(field)
        ? roles.get(field) === 'fact' || field === (settings.price ?? guessed.price)
        : field !== guessed.price || (settings.price ?? field) === field;
    settings.facts = [...new Set([...(guessed.facts ?? []).filter(isKept), ...listWith('fact')])];
  }
  const filter = toggle(guessed.filter, edits.filters);
  if (filter.join() !== (guessed.filter ?? []).join()) settings.filter = filter;

  for (const name of ['facts', 'filter', 'sort'] as const) settings[name] = settings[name]?.filter(isPublic);
  for (const name of ['key', 'image', 'text', 'price'] as const)
    if (!isPublic(settings[name] ?? '')) settings[name] = undefined;
  settings.title =
    parseFields(settings.title ?? '')
      .filter(isPublic)
      .join(' ') || undefined;
  return { ...settings, hide: hide.length ? hide : undefined, show: show.length ? show : undefined };
}

/** Makes unit_cost, UnitCost and [Unit cost] compare as equal, as `show` does. */
export function toComparable(name: string): string {
  return meaningfulWords(name).join('');
}

/** The names under which a field may be private: its own, and then those of the elements on its path. */
export function listNames(field: string): string[] {
  return [nameOfField(field), ...parseSteps(field).map(({ name }) => name)].map(toComparable).filter(Boolean);
}

function toggle(names: string[] = [], changes: Map<string, boolean>): string[] {
  return [...new Set([...names, ...changes.keys()])].filter((name) => changes.get(name) !== false);
}
