import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { choiceOf } from '../config/model.js';
import { publicError } from '../errors.js';
import type { View } from '../render/view.js';
import { withoutControls } from '../xml/text.js';

const LONGEST_KEY = 1000;

/** A URL's query. A parameter is checked when it is asked for, so unknown ones have no effect at all. */
export class Query {
  private readonly values = new Map<string, string[]>();

  constructor(url: string) {
    const at = url.indexOf('?');
    for (const pair of at < 0 ? [] : url.slice(at + 1).split('&')) {
      const [name = '', ...value] = pair.split('=');
      const values = this.values.get(name) ?? [];
      values.push(value.join('='));
      this.values.set(name, values);
    }
  }

  has(name: string): boolean {
    return this.values.has(name);
  }

  /** An empty value, as an empty form field sends, counts as none. */
  text(name: string, maxLength = Infinity): string | undefined {
    const values = new Set(this.values.get(name)?.map(decode));
    if (values.size > 1) throw publicError('bad-request', `The parameter ${name} is given more than once.`);
    const [value = ''] = values;
    if (Array.from(value).length > maxLength) {
      throw publicError(
        'bad-request',
        `The parameter ${name} is longer than the limit of ${maxLength} characters.`,
      );
    }
    return value || undefined;
  }

  choice<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const choice = choiceOf(choices, text);
    if (!choice)
      throw publicError('bad-request', `The parameter ${name} must be one of ${choices.join(', ')}.`);
    return choice;
  }

  view(maxQueryLength: number): View {
    const start = this.position('start', 1);
    const end = this.position('end', start ?? 1);
    const query = this.text('q', maxQueryLength)?.replace(/\s+/g, ' ').trim() || undefined;
    return { start, end, item: this.text('item', LONGEST_KEY), query };
  }

  private position(name: string, least: number): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (!/^\d+$/.test(text) || Number(text) < least) {
      throw publicError('bad-request', `The parameter ${name} must be a whole number from ${least}.`);
    }
    return Math.min(Number(text), Number.MAX_SAFE_INTEGER);
  }
}

/** Phones and old browsers send a form in the page's charset, which is seldom valid as UTF-8. */
function decode(value: string): string {
  const latin1 = value
    .replaceAll('+', ' ')
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const bytes = Buffer.from(latin1, 'latin1');
  return withoutControls(isUtf8(bytes) ? bytes.toString() : iconv.decode(bytes, 'windows-1252')).replace(
    /^ +| +$/g,
    '',
  );
}
