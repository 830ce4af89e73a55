import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createTransformer, TrifoldError } from 'trifold/transformer';
import { textXsl, textXsl3, xsl } from '../support/fixtures.js';
import { CACHE_DIR, scratch, write } from '../support/site.js';

const transformer = createTransformer({ cacheDir: CACHE_DIR, limits: { workers: 2, timeLimitMs: 4000 } });
after(() => transformer.close());
const hasCode = (code) => (error) => error instanceof TrifoldError && error.fault.code === code;

it('runs XSLT 3.0 and 1.0, with parameters, messages, encodings and secondary results', async () => {
  assert.equal(
    (
      await transformer.transform('<a>é</a>', textXsl3('upper-case(a) || $n', '<xsl:param name="n"/>'), {
        params: { n: 1 },
      })
    ).text,
    'É1',
  );
  const sheet =
    xsl(`<xsl:output method="text" encoding="ISO-8859-1"/><xsl:template match="/">é<xsl:message>hi</xsl:message>
    <e:document href="b.xml" xmlns:e="http://exslt.org/common" xsl:extension-element-prefixes="e"><b/></e:document></xsl:template>`);
  const { text, bytes, mediaType, messages, documents } = await transformer.transform('<a/>', sheet);
  assert.deepEqual([text, [...bytes], mediaType, messages], ['é', [0xe9], 'text/plain', ['hi']]);
  assert.match(documents['b.xml'].text, /<b\/>/);
});

it("rejects a runaway's promise and no other", async () => {
  const endless = xsl(
    '<xsl:template match="/" name="again"><xsl:call-template name="again"/></xsl:template>',
  );
  const [runaway, other] = [endless, textXsl('a')].map((sheet) =>
    transformer.transform('<a>fine</a>', sheet),
  );
  await assert.rejects(runaway, (error) => hasCode('time-limit')(error) || hasCode('limit-exceeded')(error));
  assert.equal((await other).text, 'fine');
  await assert.rejects(
    transformer.transform('<a>\n<b></a>', textXsl('a')),
    (error) => error.fault.line === 2,
  );
  assert.equal((await transformer.transform('<a>still</a>', textXsl('a'))).text, 'still');
});

it('lets only a stylesheet that is a file read files, and no document read beyond its folder', async () => {
  const folder = write(scratch(), { 'other.xml': '<o>other</o>' });
  const other = pathToFileURL(join(folder, 'other.xml'));
  const reads = textXsl(`concat(a, '|', document('${other}'))`);
  const withEntity = `<!DOCTYPE a [<!ENTITY e SYSTEM "${other}">]><a>&e;</a>`;
  write(folder, { 'a.xsl': reads, 'beside.xml': withEntity, 'in/below.xml': withEntity });
  const [sheet, beside, below] = ['a.xsl', 'beside.xml', 'in/below.xml'].map((name) =>
    pathToFileURL(join(folder, name)),
  );
  const textOf = (...inputs) =>
    transformer.transform(...inputs).then(
      ({ text }) => text,
      ({ fault }) => fault.code,
    );
  assert.equal(await textOf('<a/>', reads), '|');
  assert.equal(await textOf(beside, sheet), 'other|other');
  for (const document of [withEntity, below])
    assert.match(await textOf(document, sheet), /^(\|other|malformed-document)$/);
});

for (const version of ['1.0', '3.0'])
  it(`starts XSLT ${version} at a named template, with or without a document`, async () => {
    const sheet = xsl(
      `<xsl:output method="text"/><xsl:param name="p"/><xsl:template match="/">root</xsl:template>
      <xsl:template name="main">main <xsl:value-of select="$p"/></xsl:template>
      <xsl:template name="n:main" xmlns:n="urn:n">in <xsl:value-of select="name(/*)"/></xsl:template>
      <xsl:template name="xsl:initial-template"><xsl:call-template name="main"/></xsl:template>`,
      version,
    );
    const run = async (xml, initialTemplate) =>
      (await transformer.transform(xml, sheet, { initialTemplate, params: { p: 'P' } })).text;
    assert.equal(await run(null, 'main'), 'main P');
    assert.equal(await run(undefined, 'xsl:initial-template'), 'main P');
    assert.equal(await run('<a/>', 'Q{urn:n}main'), 'in a');
    if (version === '1.0') assert.equal(await run(null, 'Q{urn:n}main'), 'in ');
    else await assert.rejects(run(null, 'Q{urn:n}main'), /XPDY0002/);
    await assert.rejects(run(null, 'other'), /XTDE0040.*other/);
    for (const name of [undefined, 'n:main', '', 1])
      await assert.rejects(run(null, name), hasCode('bad-argument'));
  });
