import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, describe, it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { createTransformer } from 'trifold/transformer';
import { config, rulesFor, textXsl3, xsl3 } from '../../support/fixtures.js';
import { CACHE_DIR, openFor, scratch, write } from '../../support/site.js';

const transformer = createTransformer({ cacheDir: CACHE_DIR });
after(() => transformer.close());

/** Each mistake is on line 4 of an included module, after a correct use of the same attribute. */
const MISTAKES = {
  'group-by': [
    '<xsl:variable name="k" select="1"/><xsl:for-each-group select="*" group-by="$k"/>',
    '<xsl:for-each-group select="*" group-by="$k"/>',
  ],
  'group-adjacent': [
    '<xsl:for-each-group select="*" group-adjacent="a"/>',
    '<xsl:for-each-group select="*" group-adjacent="a +"/>',
  ],
  'a sort key': [
    '<xsl:for-each select="*"><xsl:sort select="a"/></xsl:for-each>',
    '<xsl:for-each select="*"><xsl:sort select="$x"/></xsl:for-each>',
  ],
  as: ['<xsl:variable name="v" as="item()*" select="1"/>', '<xsl:variable name="v" as="nope(" select="1"/>'],
  'the only type': ['', '<xsl:variable name="v" as="nope" select="1"/>'],
  'use-when': ['<a xsl:use-when="true()"/>', '<a xsl:use-when="nope()"/>'],
  'a shadow attribute': ['<xsl:value-of _select="{1}"/>', '<xsl:value-of _select="{$x}"/>'],
  errors: ['<xsl:try><xsl:catch errors="*"/></xsl:try>', '<xsl:try><xsl:catch errors="q:a"/></xsl:try>'],
};

describe('a compile error', { concurrency: 2 }, () => {
  for (const [what, [right, wrong]] of Object.entries(MISTAKES))
    it(`has the file and line of a mistake in ${what}`, async () => {
      const folder = write(scratch(), {
        'a.xsl': xsl3('<xsl:include href="b.xsl"/>'),
        'b.xsl': xsl3(
          `<xsl:template name="t">${right}</xsl:template>\n<xsl:template match="/">\n\n${wrong}\n</xsl:template>`,
        ),
      });
      const { fault } = await transformer
        .transform('<a/>', pathToFileURL(join(folder, 'a.xsl')))
        .catch((error) => error);
      assert.deepEqual(
        [fault.code, fault.file, fault.line],
        ['bad-stylesheet', join(folder, 'b.xsl'), 4],
        fault.cause,
      );
      assert.doesNotMatch(fault.cause, /trifold-|on line/);
    });
});

it('names the limit that a compile passes', async (t) => {
  const hasty = createTransformer({ cacheDir: scratch(), limits: { compileTimeLimitMs: 1 } });
  t.after(() => hasty.close());
  const { fault } = await hasty.transform('<a/>', textXsl3('1')).catch((error) => error);
  assert.equal(fault.code, 'time-limit');
  assert.match(fault.cause, /limit of 1 ms \(compile-time-limit-ms\)/);
});

it('names an include that is out of reach as it was written', async (t) => {
  const folder = write(scratch(), {
    ...config(rulesFor('a')),
    'stylesheets/a.xsl': xsl3('\n<xsl:include href="../../common/b.xsl"/>'),
    'catalogs/a.xml': '<a/>',
  });
  const site = openFor(t, folder);
  assert.equal((await site.get('/a')).status, 500);
  assert.ok(site.logged('stylesheets/a.xsl:2: The stylesheet ../../common/b.xsl is missing').length);
});
