/** The forms that an address has beside its page. `isData` says that one is made from the items, and not from the page. */
export const FORMATS = {
  json: { title: 'JSON', mediaType: 'application/json', ending: '.json', isData: true },
  csv: { title: 'CSV', mediaType: 'text/csv', ending: '.csv', isData: true },
  markdown: { title: 'Markdown', mediaType: 'text/markdown', ending: '.md', isData: false },
} as const;

export type FormatName = keyof typeof FORMATS;
/** What a client may ask for in place of a page. "xml" is the document itself. */
export type Offer = FormatName | 'xml';
export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** The formats in a list such as "json csv", or "none". */
export function toFormats(names: readonly string[]): FormatName[] {
  const wanted = names.map((name) => name.toLowerCase());
  if (wanted.join() === 'none') return [];
  const unknown = wanted.find((name) => !Object.hasOwn(FORMATS, name));
  if (unknown !== undefined)
    throw new RangeError(
      `The format "${unknown}" is not known; list some of ${FORMAT_NAMES.join(', ')}, or say none.`,
    );
  return FORMAT_NAMES.filter((name) => wanted.includes(name));
}

export function formatByEnding(path: string): FormatName | undefined {
  return FORMAT_NAMES.find((name) => path.endsWith(FORMATS[name].ending));
}
