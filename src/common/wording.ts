// Translations of Trifold's own interface text, from one file per language in assets/words/.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { canonicalTag, findScript, primarySubtag } from '../catalog/values/language-tags.js';
import { ASSETS } from './package.js';
import { MONTHS } from '../catalog/values/dates.js';

interface WordsFile {
  /** "{0}" and "{1}" are placeholders. */
  texts: Record<string, string>;
  /** The phrase for a number of items, by plural category. */
  items: Partial<Record<Intl.LDMLPluralRule, string>> & { other: string };
  /** Error pages by HTTP status. English does not need these, because each error has its own English message. */
  errors?: Record<string, { title: string; summary: string } | undefined>;
}

const FOLDER = join(ASSETS, 'words');
const known = new LRUCache<string, Wording>({ max: 100 });

/** Text and formats for one language. A language with no file gets English text, but its own dates and numbers. */
export class Wording {
  readonly isEnglish: boolean;
  readonly file: WordsFile;
  /** The thousands separator and the decimal mark. */
  readonly marks = { group: ',', decimal: '.' };
  private readonly locales: string[];
  private dates?: Intl.DateTimeFormat;
  private plurals?: Intl.PluralRules;

  private constructor(readonly language: string) {
    this.locales = [canonicalTag(language) ?? 'en', 'en'];
    const primary = primarySubtag(this.locales[0] ?? '');
    this.isEnglish = primary === 'en';
    const name = this.isEnglish ? 'en.json' : chooseFile(primary, findScript(language));
    this.file = JSON.parse(readFileSync(join(FOLDER, name), 'utf8')) as WordsFile;
    if (this.isEnglish) return;
    const numbers = new Intl.NumberFormat(this.locales, { numberingSystem: 'latn' });
    for (const { type, value } of numbers.formatToParts(1234567.8))
      if (type === 'group' || type === 'decimal') this.marks[type] = value;
  }

  static of(language = 'en'): Wording {
    let wording = known.get(language);
    if (!wording) known.set(language, (wording = new Wording(language)));
    return wording;
  }

  say(name: string, ...values: string[]): string {
    return (this.file.texts[name] ?? name).replace(/\{(\d)\}/g, (_, n: string) => values[Number(n)] ?? '');
  }

  count(number: number): string {
    return String(number).replace(/\B(?=(\d{3})+$)/g, this.marks.group);
  }

  items(number: number): string {
    const { items } = this.file;
    const form = this.isEnglish
      ? items[number === 1 ? 'one' : 'other']
      : ((number ? undefined : items.zero) ??
        items[(this.plurals ??= new Intl.PluralRules(this.locales)).select(number)]);
    return (form ?? items.other).replace('{0}', this.count(number));
  }

  day({ year, month, day }: { year: number; month: number; day: number }): string {
    // Intl would put the month first, or write "Sept".
    if (this.isEnglish) return `${day} ${MONTHS[month - 1] ?? ''} ${year}`;
    this.dates ??= new Intl.DateTimeFormat(this.locales, {
      day: 'numeric',
      month: 'short',
      year: 'numeric',
      timeZone: 'UTC',
      calendar: 'gregory',
    });
    return this.dates.format(new Date(0).setUTCFullYear(year, month - 1, day));
  }

  /** The language's name for itself. */
  name(): string {
    const name =
      new Intl.DisplayNames(this.locales, { type: 'language' }).of(this.locales[0] ?? '') ?? this.language;
    return name.replace(/^./u, (first) => first.toUpperCase());
  }
}

/** A language may have a file for each script, as zh-Hant.json beside zh.json. */
function chooseFile(primary: string, script = ''): string {
  const present = readdirSync(FOLDER);
  return [`${primary}-${script}.json`, `${primary}.json`].find((name) => present.includes(name)) ?? 'en.json';
}
