// Picks the xml-stylesheet instruction that applies to a document, by the rules that browsers use.

/** The pseudo-attributes of one xml-stylesheet instruction. */
export type StylesheetLink = Record<string, string | undefined>;

/** The media types that browsers accept for an XSLT stylesheet. */
const XSLT_TYPE = /^\s*(text\/(xsl|xml)|application\/((xslt|xhtml|rss|atom)\+)?xml)\s*(;|$)/i;

export function isForCss({ type, href = '' }: StylesheetLink): boolean {
  return type === undefined ? /\.css$/i.test(href) : /^\s*text\/css/i.test(type) && !/\.xslt?$/i.test(href);
}

/** The address of the first XSLT stylesheet for screens. A handheld device prefers one that is meant for it. */
export function selectStylesheetHref(links: StylesheetLink[], isHandheld = false): string | undefined {
  const usable = links.filter((link) => !findFlaw(link));
  const withMedia = (wanted: RegExp): StylesheetLink | undefined =>
    usable.find(({ media }) => wanted.test(media?.trim() || 'all'));
  const handheld = isHandheld ? withMedia(/\b(handheld|wap)\b/i) : undefined;
  return (handheld ?? withMedia(/\b(all|screen)\b/i))?.href?.trim();
}

/** Explains why no instruction was usable. Returns undefined if the document does not seem to ask for XSLT. */
export function whyNoLink(links: StylesheetLink[]): string | undefined {
  const link = links.find((one) => !isForCss(one));
  return link && `its xml-stylesheet instruction ${findFlaw(link) ?? `is for media="${link.media ?? ''}"`}`;
}

function findFlaw({ href, type, alternate }: StylesheetLink): string | undefined {
  if (!href?.trim()) return 'has no href';
  if (alternate === 'yes') return 'is an alternate';
  if (type === undefined ? /\.xslt?$/i.test(href) : XSLT_TYPE.test(type)) return undefined;
  return `has ${type === undefined ? 'no type' : `type="${type}"`}, where a browser needs type="text/xsl"`;
}
