import { attributeOf, isElement, type DeckElement } from '../../devices/phone/deck.js';

const FLOW = 'text a anchor b big br em i img small strong table u';
const FIELDS = `${FLOW} do fieldset input select`;
const TASKS = 'go noop prev refresh';

/** For each WML 1.1 element: the children that it allows and, after the "|", the attributes that it requires. */
const RULES: Record<string, string | undefined> = {
  wml: 'head template card',
  head: 'access meta',
  template: 'do onevent',
  card: 'onevent timer do p',
  p: FIELDS,
  fieldset: FIELDS,
  do: `${TASKS} | type`,
  onevent: `${TASKS} | type`,
  go: 'postfield setvar | href',
  prev: 'setvar',
  refresh: 'setvar',
  a: 'text br img | href',
  anchor: 'text br img go prev refresh',
  select: 'optgroup option',
  optgroup: 'optgroup option',
  option: 'text onevent',
  table: 'tr | columns',
  tr: 'td',
  td: FLOW.replace(' table', ''),
  img: '| alt src',
  input: '| name',
  timer: '| value',
  meta: '| content',
  postfield: '| name value',
  setvar: '| name value',
  ...Object.fromEntries('b big em i small strong u'.split(' ').map((name) => [name, FLOW])),
};
const NEEDS_A_CHILD = /^(head|do|onevent|select|optgroup|table|tr)$/;

interface DeckFlaw {
  /** The name of the invalid element. */
  element: string;
  cause: string;
}

/** Finds the errors that would make a WAP gateway or a phone reject a deck. */
export function findDeckFlaws(deck: DeckElement): DeckFlaw[] {
  const cards = deck.children.filter(isElement).filter(({ name }) => name === 'card');
  const ids = cards.map((card) => attributeOf(card, 'id'));
  const twice = ids.find((id, n) => id !== undefined && ids.indexOf(id) < n);
  return [
    ...(cards.length ? [] : [{ element: 'wml', cause: 'The deck has no <card>' }]),
    ...(twice === undefined ? [] : [{ element: 'card', cause: `Two cards have the id "${twice}"` }]),
    ...findElementFlaws(deck, ids),
  ];
}

function findElementFlaws(element: DeckElement, cardIds: (string | undefined)[]): DeckFlaw[] {
  const { name, attributes, children } = element;
  const rule = (RULES[name] ?? '').split('|');
  const [allowed = [], required = []] = rule.map((part): string[] => part.match(/\S+/g) ?? []);
  const flaws: DeckFlaw[] = [];
  const add = (cause: string, at = name): unknown => flaws.push({ element: at, cause });

  for (const wanted of required)
    if (!attributes.some(([given]) => given === wanted)) add(`<${name}> lacks the attribute ${wanted}`);
  if (NEEDS_A_CHILD.test(name) && !children.length) add(`<${name}> may not be empty`);
  const card = /^#([^$]+)$/.exec(attributeOf(element, 'href') ?? '')?.[1];
  if (card !== undefined && !cardIds.includes(card))
    add(`<${name}> links to the card "${card}", which the deck lacks`);
  for (const child of children) {
    if (!isElement(child)) {
      if (!allowed.includes('text') && child !== ' ') add(`<${name}> may not hold text`);
    } else if (child.name === 'text' || !allowed.includes(child.name))
      add(`<${name}> may not hold <${child.name}>`, child.name);
    else flaws.push(...findElementFlaws(child, cardIds));
  }
  return flaws;
}
