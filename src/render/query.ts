import { isUtf8 } from 'node:buffer';
import { findChoice } from '../config/model.js';
import { publicError } from '../engine/errors.js';
import { percentDecodeBytes } from '../sources/files/site-url.js';
import { decodeText } from '../engine/platform.js';
import { withoutControls } from '../engine/xml/text.js';

/** The parameters of a route's fixed query that a visitor may override. */
export const CHOSEN_BY_VISITOR = ['sort', 'start', 'end'];

/** A URL's query string. A parameter is validated only when it is read, so unknown ones have no effect. */
export class Query {
  private readonly values = new Map<string, string[]>();

  constructor(url: string) {
    for (const pair of splitPairs(url)) {
      const [name, value] = [readName(pair), pair.split('=').slice(1)];
      const values = this.values.get(name) ?? [];
      values.push(value.join('='));
      this.values.set(name, values);
    }
  }

  /** Merges in a route's fixed query, which takes precedence except for CHOSEN_BY_VISITOR. */
  with(fixed: string): Query {
    const joined = new Query(`?${fixed}`);
    for (const [name, values] of this.values)
      if (!joined.has(name) || CHOSEN_BY_VISITOR.includes(name)) joined.values.set(name, values);
    return joined;
  }

  without(name: string): Query {
    const rest = new Query('');
    for (const entry of this.values) if (entry[0] !== name) rest.values.set(...entry);
    return rest;
  }

  get names(): string[] {
    return [...this.values.keys()];
  }

  get isEmpty(): boolean {
    return !this.values.size;
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** Returns a parameter's only value. An empty one, as sent by an empty form field, counts as missing. */
  text(name: string, maxLength = Infinity): string | undefined {
    const [value, ...others] = this.texts(name, maxLength);
    if (others.length) throw publicError('bad-request', `The parameter ${name} is given more than once.`);
    return value || undefined;
  }

  /** Returns a parameter's distinct values. */
  texts(name: string, maxLength = Infinity): string[] {
    const values = [...new Set(this.values.get(name)?.map(decode))];
    if (values.some((value) => Array.from(value).length > maxLength))
      throw publicError(
        'bad-request',
        `The parameter ${name} is longer than the limit of ${maxLength} characters.`,
      );
    return values;
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const choice = findChoice(choices, text);
    if (!choice)
      throw publicError('bad-request', `The parameter ${name} must be one of ${choices.join(', ')}.`);
    return choice;
  }

  /** Like `choice`, but returns undefined for an invalid value instead of throwing. */
  validChoice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const [value, ...others] = this.texts(name);
    return value === undefined || others.length ? undefined : findChoice(choices, value);
  }

  position(name: string, least: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^\d+$/.test(text) || Number(text) < least) {
      throw publicError('bad-request', `The parameter ${name} must be a whole number from ${least}.`);
    }
    return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
  }
}

/** Removes parameters from a URL, and leaves the others byte for byte as they were. */
export function withoutParameters(url: string, names: string[]): string {
  return filterParameters(url, (name) => !names.includes(name));
}

export function withOnlyParameters(url: string, names: string[]): string {
  return filterParameters(url, (name) => names.includes(name));
}

function filterParameters(url: string, keeps: (name: string) => boolean): string {
  const pairs = splitPairs(url).filter((pair) => keeps(readName(pair)));
  return (url.split('?')[0] ?? '') + (pairs.length ? `?${pairs.join('&')}` : '');
}

function readName(pair: string): string {
  const [name = ''] = pair.split('=');
  return /^\w*$/.test(name) ? name : decode(name);
}

function splitPairs(url: string): string[] {
  const at = url.indexOf('?');
  return at < 0 ? [] : url.slice(at + 1).split('&');
}

/** Phones and old browsers submit forms in the page's charset, so invalid UTF-8 is read as Windows-1252. */
function decode(value: string): string {
  const bytes = percentDecodeBytes(value.replaceAll('+', ' '));
  const text = isUtf8(bytes) ? bytes.toString() : decodeText(bytes, 'windows-1252');
  return withoutControls(text).replace(/^ +|(?<! ) +$/g, '');
}
