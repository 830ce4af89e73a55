import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, rulesFor, textXsl3 } from '../../support/fixtures.js';
import { readResults, writeSuite } from '../../support/saxon/suite.js';
import { FUNCTION_ITEMS } from '../../support/saxon/swaps.js';
import { openFor, scratch, write } from '../../support/site.js';
import { transform } from '../../support/transform.js';

it('swaps a function that is used as an item', async () => {
  const { xml, others, expected } = FUNCTION_ITEMS;
  const { text } = await transform(writeSuite(FUNCTION_ITEMS), xml, others);
  assert.deepEqual(readResults(FUNCTION_ITEMS, text), expected);
});

it('gives a page the same ids and ETag, whichever page was asked for first', async (test) => {
  const folder = write(scratch(), {
    ...config(rulesFor('essay')),
    'stylesheets/essay.xsl': textXsl3(
      "($tree/*, //note, //@n, //text(), /, doc('../catalogs/other.xml')/*) ! generate-id()",
      '<xsl:variable name="tree"><a/></xsl:variable>',
    ),
    'catalogs/a.xml': '<essay><note n="1">a</note></essay>',
    'catalogs/b.xml': '<essay><note/><note n="2">b</note></essay>',
    'catalogs/other.xml': '<other/>',
  });
  const visit = async (...names) => {
    const site = openFor(test, folder);
    const pages = {};
    for (const name of names) {
      const { text, headers } = await site.get(`/${name}.xml`);
      pages[name] = [text, headers.etag];
    }
    return pages;
  };
  const pages = await visit('a', 'b');
  assert.equal(new Set(pages.a[0].split(' ')).size, 6);
  assert.deepEqual(await visit('b', 'a'), pages);
});

it('keeps hidden fields from unparsed-text(), and refuses idref() with its line', async (test) => {
  const site = openFor(
    test,
    write(scratch(), {
      ...config(`${rulesFor('read')}<Stylesheet root="shop" hide="cost">read.xsl</Stylesheet>`),
      'stylesheets/read.xsl': textXsl3(
        "if (*/@idref) then idref('a') else '../catalogs/shop.xml' ! (unparsed-text(.), unparsed-text-lines(.))",
        '\n',
      ),
      'catalogs/shop.xml': '<shop><name>Mug</name><cost>SECRET</cost></shop>',
      'catalogs/read.xml': '<read/>',
      'catalogs/idref.xml': '<read idref=""/>',
    }),
  );
  const { text } = await site.get('/read.xml');
  assert.match(text, /Mug.*Mug/s);
  assert.doesNotMatch(text, /SECRET/);
  assert.equal((await site.get('/idref.xml')).status, 500);
  const { file, line, msg } = site.log.findLast(({ url }) => url);
  assert.match(msg, /idref\(\) is not supported/);
  assert.deepEqual([file, line], ['stylesheets/read.xsl', 2]);
});
