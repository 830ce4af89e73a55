import { nameOf, type Name } from './names.js';

export interface Attribute {
  name: Name;
  value: string;
}

export interface Binding {
  prefix: string;
  uri: string;
}

export interface Start {
  kind: 'start';
  name: Name;
  attributes: readonly Attribute[];
  /** To be in scope here, beside those that its names need. */
  namespaces: readonly Binding[];
}

/** An event that is written as it is: text with its escaping disabled. It need not be well-formed. */
export interface Raw {
  kind: 'raw';
  text: string;
}

/** A document, or a stylesheet's result, is a list of these. A string is text. None is changed once it is made. */
export type XmlEvent =
  | string
  | Start
  | { kind: 'end' }
  | Raw
  | { kind: 'comment'; text: string }
  | { kind: 'instruction'; target: string; text: string };

export type Events = readonly XmlEvent[];

export const END: XmlEvent = { kind: 'end' };
export const NONE: readonly never[] = [];

export function start(
  name: Name,
  attributes: readonly Attribute[] = NONE,
  namespaces: readonly Binding[] = NONE,
): Start {
  return { kind: 'start', name, attributes, namespaces };
}

/** An element in no namespace, for markup that is made without a stylesheet. */
export function element(
  name: string,
  attributes: Record<string, string> = {},
  ...content: (string | Events)[]
): XmlEvent[] {
  const named = Object.entries(attributes).map(([key, value]) => ({ name: nameOf(key), value }));
  return [start(nameOf(name), named), ...content.flat(), END];
}

export function isStart(event: XmlEvent | undefined): event is Start {
  return typeof event !== 'string' && event?.kind === 'start';
}

export function isRaw(event: XmlEvent | undefined): event is Raw {
  return typeof event !== 'string' && event?.kind === 'raw';
}

/** The value of an attribute, whose name may be in any letter case, as in HTML. */
export function attributeOf({ attributes }: Start, name: string): string | undefined {
  return attributes.find((attribute) => attribute.name.qualified.toLowerCase() === name)?.value;
}

/** The position of the end of the element that starts at a position. */
export function endOfElement(events: Events, position: number): number {
  let at = position;
  for (let depth = 1; depth && at < events.length;) {
    const event = events[(at += 1)];
    depth += event === END ? -1 : Number(isStart(event));
  }
  return at;
}

export function textIn(events: Events): string {
  let text = '';
  for (const event of events) {
    if (typeof event === 'string') text += event;
    else if (event.kind === 'raw') text += event.text;
  }
  return text;
}

const TAG_LENGTH = 8;

/** Roughly how many characters the events would take as markup. */
export function estimateLength(events: Events): number {
  let length = 0;
  for (const event of events) {
    if (typeof event === 'string') length += event.length;
    else if ('text' in event) length += event.text.length;
    else length += TAG_LENGTH;
    if (typeof event !== 'string' && event.kind === 'start')
      for (const { value } of event.attributes) length += TAG_LENGTH + value.length;
  }
  return length;
}
