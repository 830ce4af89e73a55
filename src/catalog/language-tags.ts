// Language tags, such as "de" and "pt-BR". Their letter case never counts.

const TAG = /^[a-z]{2,3}(-[a-z\d]{2,8})*$/i;

/** A tag as Intl takes it, also from "en_US" or "ger". Nothing, if the text is no tag. */
export function canonicalTag(text: string): string | undefined {
  const tag = text.trim().replaceAll('_', '-');
  try {
    return TAG.test(tag) ? Intl.getCanonicalLocales(tag)[0] : undefined;
  } catch {
    return undefined;
  }
}

/** A site's languages, as they were written. */
export function toLanguages(tags: readonly string[]): string[] {
  const bad = tags.find((tag) => !TAG.test(tag) || !canonicalTag(tag));
  if (bad !== undefined) throw new RangeError(`"${bad}" is no language tag, such as en or pt-BR.`);
  return tags.filter((tag, n) => tags.findIndex((other) => isSameTag(other, tag)) === n);
}

export function isSameTag(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

export function primaryOf(tag: string): string {
  return tag.toLowerCase().replace(/-.*/s, '');
}

/** Whether a tag is a range itself, or a narrower one: "pt-BR" is within "pt". */
export function isWithin(tag: string, range: string): boolean {
  return `${tag}-`.toLowerCase().startsWith(`${range}-`.toLowerCase());
}

/**
 * The tags that suit some ranges, best first. Each range is cut short until it is a tag (RFC 4647, section 3.4), and
 * failing that finds the tags within it. Last come those that only share a language with one, as pt-BR does with pt-PT.
 */
export function lookUp(ranges: readonly string[], tags: readonly string[]): string[] {
  const near = ranges.flatMap((range) => [
    ...tags.filter((tag) => isWithin(range, tag)).sort((a, b) => b.length - a.length),
    ...tags.filter((tag) => isWithin(tag, range)),
  ]);
  const related = ranges.flatMap((range) => tags.filter((tag) => primaryOf(tag) === primaryOf(range)));
  return [...new Set([...near, ...related])];
}
