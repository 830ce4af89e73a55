import { textIn, type Events } from '../xml/events.js';
import { addEvents, textOf } from './nodes.js';
import { numbers } from './numbers.js';

/** In document order. A list is shared between variables, and so is never changed. */
export type NodeSet = number[];

/** A result tree fragment. Most are only copied or read as text, so its nodes are made when a path asks for them. */
export class Fragment {
  private text?: string;
  private root?: NodeSet;

  constructor(
    readonly events: Events,
    private readonly url: string,
  ) {}

  toString(): string {
    return (this.text ??= textIn(this.events));
  }

  nodes(): NodeSet {
    return (this.root ??= [addEvents(this.events, this.url)]);
  }
}

/** An extension's own object on its way through XPath, which sees its text. */
export class Opaque {
  constructor(readonly value: unknown) {}

  toString(): string {
    return 'toString' in Object(this.value) ? String(this.value) : '[object Object]';
  }
}

export type Value = string | number | boolean | NodeSet | Fragment | Opaque;

export function toText(value: Value): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return numbers.write(value);
  if (Array.isArray(value)) return value.length ? textOf(value[0] ?? 0) : '';
  return value.toString();
}

export function toNumber(value: Value): number {
  if (typeof value === 'number') return value;
  return typeof value === 'boolean' ? Number(value) : numbers.read(toText(value));
}

export function toBoolean(value: Value): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

/** A string for each node of a node-set, or the one string of anything else. */
export function toTexts(value: Value): string[] {
  return Array.isArray(value) ? value.map(textOf) : [toText(value)];
}
