import assert from 'node:assert/strict';
import { it } from 'node:test';
import { config, rulesFor, textXsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { openFor, scratch, write } from '../../support/site.js';

const [WARN, ERROR] = [40, 50];

for (const [kind, name, level, status] of [
  ['literal', "'gone.xml'", ERROR, 1],
  ['computed', "concat(., '.xml')", WARN, 0],
])
  it(`reports a missing document() with a ${kind} name`, async (test) => {
    const folder = write(scratch(), {
      ...config(rulesFor('a')),
      'stylesheets/a.xsl': textXsl(`count(document(${name}))`),
      'catalogs/a.xml': '<a>gone</a>',
    });
    const site = openFor(test, folder);
    assert.equal((await site.get('/a.xml')).text, '0');
    assert.deepEqual(
      site.logged('gone.xml is missing').map((entry) => entry.level),
      [level],
    );
    for (const command of [['check'], ['build', '--out', scratch()]]) {
      const result = trifold([...command, folder]);
      assert.equal(result.status, status);
      assert.match(result.out + result.err, /a\.xsl.*: document\(\) gives no nodes: gone\.xml/);
    }
  });
