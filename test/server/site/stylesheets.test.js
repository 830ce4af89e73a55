import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { config, rulesFor, textXsl3, xsl3 } from '../../support/fixtures.js';
import { open, scratch, write } from '../../support/site.js';

const root = (content, output = '') => xsl3(`${output}<xsl:template match="/">${content}</xsl:template>`);
const SETTINGS = ['Profile', 'CharacterSet', 'OutputFileType', 'Graphics', 'ColorDepth'];
const folder = scratch();

/** name: [stylesheet, class, media type, body] */
const RESULTS = {
  settings: [
    textXsl3(`$${SETTINGS.join(', $')}`, SETTINGS.map((name) => `<xsl:param name="${name}"/>`).join('')),
    'PHONE',
    'text/plain; charset=UTF-8',
    /^PHONE 8859-1 WML OFF 16$/,
  ],
  old: [
    root(
      '<html><body>é€<xsl:text disable-output-escaping="yes">&lt;hr></xsl:text></body></html>',
      '<xsl:output method="html" version="4.0" encoding="windows-1252"/>',
    ),
    'PHONE',
    'text/html; charset=ISO-8859-1',
    /charset=ISO-8859-1"><\/head><body>é&#8364;<hr><\/body>/,
  ],
  deck: [
    root('<wml><card><p>$1<br/></p></card></wml>', '<xsl:output method="html"/>'),
    'PC',
    'text/vnd.wap.wml; charset=UTF-8',
    /<p>\$\$1<br\/>/,
  ],
  mislabelled: [
    root(
      '<html/>',
      '<xsl:output media-type="text/vnd.wap.wml" doctype-public="-//WAPFORUM//DTD WML 1.1//EN" doctype-system="x"/>',
    ),
    'PHONE',
    'text/html; charset=ISO-8859-1',
    /^<!DOCTYPE html>\n<html>/,
  ],
  svg: [
    root('<svg xmlns="http://www.w3.org/2000/svg">é</svg>'),
    'PDA',
    'image/svg+xml; charset=UTF-8',
    /encoding="UTF-8".*é<\/svg>/s,
  ],
  feed: [
    root('<rss/>', '<xsl:output media-type="application/rss+xml" encoding="US-ASCII"/>'),
    'PHONE',
    'application/rss+xml; charset=UTF-8',
    /UTF-8.*<rss\/>/s,
  ],
  csv: [
    root('&lt;html>,é', '<xsl:output method="text" media-type="text/csv"/>'),
    'PC',
    'text/csv; charset=UTF-8',
    /^<html>,é$/,
  ],
  principal: [
    root(
      '<xsl:result-document method="html"><html><script>"&amp;amp;é"</script></html></xsl:result-document>',
    ),
    'PDA',
    'text/html; charset=US-ASCII',
    /<script>"&amp;\\u00e9"</,
  ],
  secondary: [
    root(`<a/><xsl:result-document href="file://${'{/*/@to}'}"><b/></xsl:result-document>`),
    'PC',
    'application/xml; charset=UTF-8',
    /<a\/>$/,
  ],
  entities: [
    `<!DOCTYPE x [<!ENTITY nbsp "&#160;">]>${textXsl3("'a&nbsp;b', count(document('')/*/*)")}`,
    'PC',
    'text/plain; charset=UTF-8',
    /^a\u00a0b 2$/,
  ],
  simplified: [
    '<html xsl:version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:value-of select="name(*)"/></html>',
    'PC',
    'text/html; charset=UTF-8',
    /<html><head>.*simplified<\/html>/,
  ],
};

/** name: [stylesheet, code, file, line, cause] */
const FAULTS = {
  syntax: [
    xsl3('<xsl:include href="my parts/é.xsl"/>'),
    'bad-stylesheet',
    'my parts/é.xsl',
    6,
    /XPST0003.*1 \+/,
  ],
  malformed: [xsl3('\n<a>'), 'bad-stylesheet', 'malformed.xsl', 2, /mismatch/],
  absent: [
    xsl3('\n\n<xsl:import href="gone.xsl"/>'),
    'bad-stylesheet',
    'absent.xsl',
    3,
    /gone.xsl is missing/,
  ],
  circular: [
    xsl3('<xsl:include href="circular.xsl"/>'),
    'bad-stylesheet',
    'circular.xsl',
    1,
    /includes itself/,
  ],
  other: ['<html/>', 'bad-stylesheet', 'other.xsl', 1, /not the root of an XSLT/],
  stops: [
    root('<xsl:message terminate="yes">no price</xsl:message>', '\n'),
    'transform-failed',
    'stops.xsl',
    2,
    /no price/,
  ],
};

const cases = Object.entries({ ...RESULTS, ...FAULTS });
write(folder, {
  ...config(rulesFor(...cases.map(([name]) => name))),
  'stylesheets/my parts/é.xsl': `<?xml version="1.0"?>\n<!-- comment -->\n${xsl3('<xsl:template\n match="/"\n>\n<xsl:value-of select="1 +"/></xsl:template>')}`,
});
for (const [name, [stylesheet]] of cases) {
  write(folder, {
    [`stylesheets/${name}.xsl`]: stylesheet,
    [`catalogs/${name}.xml`]: `<${name} to="${join(folder, 'written.xml')}"/>`,
  });
}
const site = open(folder);
after(site.close);

for (const [name, [, code, file, line, cause]] of Object.entries(FAULTS)) {
  it(`logs where and why "${name}" fails, and shows only the code`, async () => {
    const page = await site.get(`/${name}.xml`, 'PHONE');
    assert.match(page.text, new RegExp(`<wml>.*Code: ${code}`));
    assert.doesNotMatch(page.text, /\.xsl/);
    const entry = site.log.findLast(({ url }) => url === `/${name}.xml`);
    assert.deepEqual([page.status, entry.file, entry.line], [500, `stylesheets/${file}`, line]);
    assert.match(entry.cause, cause);
  });
}

for (const [name, [, device, type, body]] of Object.entries(RESULTS)) {
  it(`sends "${name}" to a ${device} as ${type}`, async () => {
    const page = await site.get(`/${name}`, device);
    assert.match(page.text, body);
    assert.equal(page.type, type);
    assert.ok(!existsSync(join(folder, 'written.xml')));
  });
}
