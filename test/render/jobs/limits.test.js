import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, rulesFor, withParameterN } from '../../support/fixtures.js';
import { startServer } from '../../support/process.js';
import { scratch, write } from '../../support/site.js';
import { atRoot, sheet, valueOf } from '../../support/stylesheets.js';

const calling = (value, after = '') =>
  sheet(`<xsl:output method="text"/><xsl:template match="/" name="t"><xsl:param name="n" select="1"/>
    <xsl:if test="not($n = *)"><xsl:call-template name="t">${value}</xsl:call-template>${after}</xsl:if></xsl:template>`);
const COUNT = '<xsl:with-param name="n" select="$n + 1"/>';
const nested = (times, body) =>
  '<xsl:for-each select="//*">'.repeat(times) + body + '</xsl:for-each>'.repeat(times);

const RUNAWAYS = {
  recursion: [calling(COUNT, 'x'), /stack limit/],
  loop: [atRoot(nested(9, '<xsl:if test="none"/>')), /time limit of 1500 ms/],
  text: [calling('<xsl:with-param name="n" select="concat($n, $n)"/>'), /heap limit of 128 MB/],
  fragment: [
    calling(
      '<xsl:with-param name="n"><b/><xsl:copy-of select="$n"/><xsl:copy-of select="$n"/></xsl:with-param>',
    ),
    /heap limit/,
  ],
  result: [atRoot(nested(9, '<b c="{position()}">x</b>')), /heap limit/],
  nodes: [atRoot(nested(9, '<xsl:if test="not(str:tokenize(1234, &quot;&quot;))"/>')), /heap limit/],
  padding: [atRoot(valueOf('str:padding(400000000)')), /heap limit/],
};

it('fails each XSLT 1.0 page that runs away by the name of its limit, and serves the next', async (test) => {
  const files = Object.entries(RUNAWAYS).flatMap(([name, [stylesheet]]) => [
    [`stylesheets/${name}.xsl`, stylesheet],
    [`catalogs/${name}.xml`, `<${name}>${'<i/>'.repeat(30)}</${name}>`],
  ]);
  const folder = write(scratch(), {
    ...config(withParameterN(rulesFor(...Object.keys(RUNAWAYS)))),
    ...Object.fromEntries(files),
    'catalogs/deep.xml': '<recursion>10001</recursion>',
  });
  const serve = (timeLimit) =>
    startServer(test, [folder, '--worker-heap-mb', '128', '--time-limit-ms', timeLimit]);
  // On a busy machine, a short time limit would come before the others.
  const [hasty, patient] = await Promise.all([serve('1500'), serve('120000')]);
  for (const [n, [name, [, message]]] of Object.entries(RUNAWAYS).entries()) {
    const { get } = name === 'loop' ? hasty : patient;
    const page = await get(`/${name}.xml`);
    assert.match(`${name} ${page.status} ${page.text}`, new RegExp(`500 .*${message.source}`, 's'));
    assert.equal((await get(`/deep.xml?n=${n + 1}`)).text, 'x'.repeat(10_000));
  }
});
