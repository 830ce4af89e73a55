/** The file extensions of each type of file. This is the only table that says what counts as a document. */
const EXTENSIONS = {
  /** XML that becomes a page even if no rule names it and it names no stylesheet. */
  catalog: ['.xml'],
  packedCatalog: ['.xml.gz'],
  feed: ['.rss', '.atom'],
  html: ['.html', '.htm'],
  xhtml: ['.xhtml', '.xht'],
  /** XML for other programs. It becomes a page only if a rule names it or it names a stylesheet. */
  otherXml: ['.rdf', '.opml', '.xsl', '.xslt', '.svg', '.wml', '.kml', '.gpx'],
  schema: ['.xsd', '.wsdl', '.rng', '.sch'],
  image: ['.jpg', '.jpeg', '.png', '.gif', '.webp', '.avif', '.tif', '.tiff'],
  /** Files that a page loads or links to. They are never treated as images to reduce. */
  asset: ['.css', '.js', '.mjs', '.cjs', '.json', '.md', '.vue', '.pdf'],
  /** A browser follows no xml-stylesheet instruction in these, even if they hold XML. */
  text: ['.txt', '.php', '.dtd'],
};

type FileType = keyof typeof EXTENSIONS;

const TYPES = new Map(
  Object.entries(EXTENSIONS).flatMap(([type, all]) => all.map((extension) => [extension, type as FileType])),
);

/** Whether a path's extension is of one of these types. */
export function hasFileType(path: string, ...types: FileType[]): boolean {
  const type = TYPES.get(/\.xml\.gz$|\.\w+$/i.exec(path)?.[0].toLowerCase() ?? '');
  return type !== undefined && types.includes(type);
}

/** The types of file that may be a page, and so may have language variants and other formats. */
export const PAGE_TYPES: FileType[] = ['catalog', 'html', 'xhtml', 'feed'];
export const PAGE_EXTENSIONS = PAGE_TYPES.flatMap((type) => EXTENSIONS[type]);

export function withoutQuery(url: string): string {
  return url.split('?')[0] ?? '';
}
