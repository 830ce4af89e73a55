import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { routedSite } from '../../support/routes.js';
import { select, sheet3 } from '../../support/saxon/suite.js';
import { editsToShow, openFor, write } from '../../support/site.js';

const letter = (text) => `<letter><text>${text}</text><note>secret</note></letter>`;
const STYLESHEET = sheet3(`<xsl:output method="text"/><xsl:param name="from"/>
  <xsl:template match="/"><xsl:try>${select("(collection($from) ! string(), uri-collection($from) ! replace(., '.*/', ''))")}
    <xsl:catch>${select('local-name-from-QName($err:code)')}</xsl:catch></xsl:try></xsl:template>`);

function serve(test) {
  const site = routedSite(
    [
      '<Route path="/inside" source="data/a.xml" stylesheet="all.xsl" params="from"/>',
      '<Route path="/outside" source="catalogs/dvdlist.xml" stylesheet="all.xsl" params="from"/>',
      '<Route path="/letters/:name" source="data/letters/{name}.xml" hide="note"/>',
    ],
    {
      'stylesheets/all.xsl': STYLESHEET,
      'data/a.xml': '<a/>',
      'data/letters/a.xml': letter('A'),
      'data/letters/.draft.xml': letter('Draft'),
      'data/letters/old/b.xml': letter('B'),
      'catalogs/open/c.xml': '<c>C</c>',
      'catalogs/open/id_rsa': '-----BEGIN OPENSSH PRIVATE KEY-----\nabc',
    },
  );
  const { get } = openFor(test, site);
  return { site, read: async (path, from) => (await get(`${path}?from=${encodeURIComponent(from)}`)).text };
}

it('collects only what the page may read, without hidden fields', async (test) => {
  const { read } = serve(test);
  assert.equal(await read('/inside', '../data/letters?recurse=yes'), 'A|B|a.xml|b.xml');
  for (const query of ['', '?recurse=yes'])
    assert.equal(await read('/outside', `../catalogs/open/${query}`), 'C|c.xml');
  for (const from of ['../data/letters/', '../config/', '../', 'file:///etc/'])
    assert.equal(await read('/outside', from), 'FODC0002', from);
});

it('renews the page when a file is added, changed or removed', async (test) => {
  const { site, read } = serve(test);
  const readAfter = async (edit) => {
    edit();
    await editsToShow();
    return read('/inside', '../data/letters/?select=*.xml;recurse=yes');
  };
  assert.equal(await readAfter(() => undefined), 'A|B|a.xml|b.xml');
  const add = (name, text) => () => write(site, { [`data/letters/${name}`]: letter(text) });
  assert.equal(await readAfter(add('old/c.xml', 'C')), 'A|B|C|a.xml|b.xml|c.xml');
  assert.equal(await readAfter(add('a.xml', 'New')), 'New|B|C|a.xml|b.xml|c.xml');
  assert.equal(await readAfter(() => rmSync(join(site, 'data/letters/old/b.xml'))), 'New|C|a.xml|c.xml');
});
