export const escape = (text) => text.replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);

export function profile(
  name,
  { charset = 'UTF-8', type = 'HTML', graphics = 'ON', depth = '64K', lines, bytes } = {},
) {
  return `<${name}>
    <CharacterSet>${charset}</CharacterSet>
    <OutputFileType>${type}</OutputFileType>
    <Graphics>${graphics}</Graphics>
    <ColorDepth>${depth}</ColorDepth>
    ${lines === undefined ? '' : `<LinesPerPage>${lines}</LinesPerPage>`}
    ${bytes === undefined ? '' : `<MaxDeckBytes>${bytes}</MaxDeckBytes>`}
  </${name}>`;
}

export const DVD_RULE = '<DVDs><dvdxsl dtd="dvdcatalog.dtd">dvdlist.xsl</dvdxsl></DVDs>';

/** A configuration file. The profiles are like the demo's, but for the given settings. */
export function config(rules = DVD_RULE, { PC, PDA, PHONE } = {}) {
  const profiles = [
    profile('PC', PC),
    profile('PDA', { charset: 'US-ASCII', depth: '256', ...PDA }),
    profile('PHONE', { charset: '8859-1', type: 'WML', graphics: 'OFF', depth: '16', ...PHONE }),
  ];
  return {
    'config/XSLConfig.xml': `<Styles><Stylesheets>${rules}</Stylesheets><Profiles>${profiles.join('')}</Profiles></Styles>`,
  };
}

/** One rule for each name: the root `name` goes to `name.xsl`. */
export const rulesFor = (...names) =>
  names.map((name) => `<Stylesheet root="${name}">${name}.xsl</Stylesheet>`).join('');

/** Lets `?n=` make each request a page of its own. */
export const withParameterN = (rules) => rules.replaceAll('<Stylesheet ', '$&params="n" ');

export function xsl(content, version = '1.0') {
  return `<xsl:stylesheet version="${version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">${content}</xsl:stylesheet>`;
}

export function textXsl(select, declarations = '', version = '1.0') {
  return xsl(
    `${declarations}<xsl:output method="text"/><xsl:template match="/"><xsl:value-of select="${select}"/></xsl:template>`,
    version,
  );
}

/** These run on SaxonJS, whose compiler takes a second or two for each. */
export const xsl3 = (content) => xsl(content, '3.0');
export const textXsl3 = (select, declarations) => textXsl(select, declarations, '3.0');

/** A DVD catalog. Every field is text, but for `graphics`, which is markup. */
export function dvds(items) {
  const field = ([name, value]) =>
    `<${name}>${name === 'graphics' ? value : escape(String(value))}</${name}>`;
  const content = items.map((item) => `<dvd>${Object.entries(item).map(field).join('')}</dvd>\n`).join('');
  return `<!DOCTYPE DVDcatalog SYSTEM "dvdcatalog.dtd">\n<DVDcatalog>\n${content}</DVDcatalog>`;
}

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, n) => from + n);

export function numbered(count, more = () => ({})) {
  return dvds(range(1, count).map((n) => ({ ISBN: n, title: `Film ${n}`, price: '9.99', ...more(n) })));
}

/** A site's configuration with no profiles of its own. */
export const styles = (content, attributes = '') => ({
  'config/XSLConfig.xml': `<Styles ${attributes}>${content}</Styles>`,
});
