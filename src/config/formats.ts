/** What a client may get in place of a page. `isData` is true for a format that is made from the records, and not from the page. */
export const FORMATS = {
  json: { title: 'JSON', mediaType: 'application/json', extension: '.json', isData: true },
  csv: { title: 'CSV', mediaType: 'text/csv', extension: '.csv', isData: true },
  markdown: { title: 'Markdown', mediaType: 'text/markdown', extension: '.md', isData: false },
} as const;

export type FormatName = keyof typeof FORMATS;
export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** A name in `formats` or ?as=. "xml" is the document itself. */
export type Offer = FormatName | 'xml';
export const OFFERS: Offer[] = [...FORMAT_NAMES, 'xml'];

/** Reads a list such as "json csv", or "none". */
export function toFormats(names: readonly string[]): Offer[] {
  const wanted = names.map((name) => name.toLowerCase());
  if (wanted.join() === 'none') return [];
  const unknown = wanted.find((name) => !OFFERS.some((offer) => offer === name));
  if (unknown !== undefined)
    throw new RangeError(
      `The format "${unknown}" is not known; list some of ${OFFERS.join(', ')}, or say none.`,
    );
  return OFFERS.filter((name) => wanted.includes(name));
}

/** Splits a path such as "/wines.json" into its format and the rest. */
export function splitFormat(path: string): { format: FormatName; stem: string } | undefined {
  const format = FORMAT_NAMES.find((name) => path.endsWith(FORMATS[name].extension));
  const stem = format && path.slice(0, -FORMATS[format].extension.length);
  return stem && !stem.endsWith('/') ? { format, stem } : undefined;
}
