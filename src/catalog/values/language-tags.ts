// Language tags, such as "de" and "pt-BR". They are always compared without regard to case.
import { LRUCache } from 'lru-cache';

/** A cache, because Intl.Locale is too slow to call for each request. */
const scripts = new LRUCache<string, { script?: string }>({ max: 500 });

const TAG = /^[a-z]{2,3}(-[a-z\d]{2,8})*$/i;

/** Normalizes a tag for Intl, also from "en_US" or "ger". Returns undefined if the text is not a language tag. */
export function canonicalTag(text: string): string | undefined {
  const tag = text.trim().replaceAll('_', '-');
  try {
    return TAG.test(tag) ? Intl.getCanonicalLocales(tag)[0] : undefined;
  } catch {
    return undefined;
  }
}

/** Validates a site's languages and removes duplicates, keeping their spelling. */
export function toLanguages(tags: readonly string[]): string[] {
  const bad = tags.find((tag) => !TAG.test(tag) || !canonicalTag(tag));
  if (bad !== undefined)
    throw new RangeError(`"${bad}" is not a language tag; write one such as en or pt-BR.`);
  return tags.filter((tag, n) => tags.findIndex((other) => isSameTag(other, tag)) === n);
}

export function isSameTag(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

export function primarySubtag(tag: string): string {
  return tag.toLowerCase().replace(/-.*/s, '');
}

/** Whether a tag equals a language range or is more specific: "pt-BR" is within "pt". */
export function isWithin(tag: string, range: string): boolean {
  return `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase());
}

/** Returns the script that a tag names or implies, such as "Hant" for zh-TW. Returns undefined if it is unknown. */
export function findScript(tag: string): string | undefined {
  let found = scripts.get(tag);
  if (!found) {
    const canonical = canonicalTag(tag);
    found = { script: canonical && new Intl.Locale(canonical).maximize().script };
    scripts.set(tag, found);
  }
  return found.script;
}

/**
 * The tags that match the ranges, best first. Each range is shortened until it equals a tag (RFC 4647, section 3.4),
 * and then matches more specific tags. Last come tags that only share a language, as pt-BR does with pt-PT. Where a
 * language has several scripts, the range's own script comes first: zh-TW finds zh-Hant before zh or zh-Hans.
 */
export function lookUp(ranges: readonly string[], tags: readonly string[]): string[] {
  const findRelated = (range: string): string[] =>
    tags.filter((tag) => primarySubtag(tag) === primarySubtag(range));
  const near = ranges.flatMap((range) => {
    const related = findRelated(range);
    const matching = [
      ...related.filter((tag) => isWithin(range, tag)).sort((a, b) => b.length - a.length),
      ...related.filter((tag) => isWithin(tag, range)),
    ];
    if (!related.length || !scriptMatters([range, ...related])) return matching;
    const script = findScript(range);
    return [...[...matching, ...related].filter((tag) => findScript(tag) === script), ...matching];
  });
  return [...new Set([...near, ...ranges.flatMap(findRelated)])];
}

/** Whether any of a language's tags names a script, or implies one other than the language's usual script. */
function scriptMatters(tags: string[]): boolean {
  return tags.some(
    (tag) => /^\w+-[a-z]{4}(-|$)/i.test(tag) || findScript(tag) !== findScript(primarySubtag(tag)),
  );
}
