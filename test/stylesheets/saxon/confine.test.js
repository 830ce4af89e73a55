import assert from 'node:assert/strict';
import { once } from 'node:events';
import { symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { config, rulesFor, textXsl3 } from '../../support/fixtures.js';
import { open, scratch, write } from '../../support/site.js';

const READERS = {
  document: 'document(/*/@href)',
  text: 'unparsed-text(resolve-uri(/*/@href, base-uri(/)))',
  lookup:
    "function-lookup(QName('http://www.w3.org/2005/xpath-functions', 'doc'), 1)(resolve-uri(/*/@href, base-uri(/)))",
  entity: '/*',
};

let contacts = 0;
const remote = createServer((_request, response) => response.end(`<a>SECRET ${++contacts}</a>`));
await once(remote.listen(0, '127.0.0.1'), 'listening');

const outside = write(scratch(), { 'secret.xml': '<a>SECRET</a>' });
const folder = write(join(outside, 'site'), {
  ...config(rulesFor(...Object.keys(READERS))),
  ...Object.fromEntries(
    Object.entries(READERS).map(([name, select]) => [`stylesheets/${name}.xsl`, textXsl3(select)]),
  ),
  'config/secret.xml': '<a>SECRET</a>',
  'catalogs/.secret.xml': '<a>SECRET</a>',
  'catalogs/sub/public.xml': '<a>public</a>',
  'catalogs/with-dtd.xml': '<!DOCTYPE a [<!ENTITY e "é">]><a>&e;</a>',
  'catalogs/malformed.xml': '<a/>\n<a/>',
  'catalogs/note.txt': '<é & more',
});
symlinkSync(join(outside, 'secret.xml'), join(folder, 'catalogs/link.xml'));
const site = open(folder);
after(() => site.close().then(() => remote.close()));

let documents = 0;
function readThrough(reader, href) {
  const xml =
    reader === 'entity'
      ? `<!DOCTYPE entity [<!ENTITY e SYSTEM "${href}">]><entity>&e;</entity>`
      : `<${reader} href="${href}"/>`;
  write(folder, { [`catalogs/${++documents}.xml`]: xml });
  return site.get(`/${documents}.xml`);
}

const REMOTE = `http://127.0.0.1:${remote.address().port}/a.xml`;
const FORBIDDEN = [
  '../../secret.xml',
  '..%2f..%2fsecret.xml',
  join(outside, 'secret.xml'),
  `file://${outside}/secret.xml`,
  '../config/secret.xml',
  '.secret.xml',
  'link.xml',
  REMOTE,
];

for (const reader of Object.keys(READERS)) {
  it(`${reader} reads the site's files and no others`, async () => {
    assert.match((await readThrough(reader, 'sub/public.xml')).text, /public/);
    for (const href of FORBIDDEN) {
      const page = await readThrough(reader, href);
      assert.deepEqual([page.status, page.text.includes('SECRET'), contacts], [500, false, 0], href);
    }
  });
}

it('skips a remote DTD', async () => {
  write(folder, { 'catalogs/remote.xml': `<!DOCTYPE entity SYSTEM "${REMOTE}"><entity>fine</entity>` });
  assert.deepEqual([(await site.get('/remote')).text, contacts], ['fine', 0]);
});

it('reads a document() with the real parser, and text as it is', async () => {
  assert.equal((await readThrough('document', 'with-dtd.xml')).text, 'é');
  assert.equal((await readThrough('text', 'note.txt')).text, '<é & more');
  assert.equal((await readThrough('document', 'malformed.xml')).status, 500);
  const { file, line } = site.log.findLast(({ url }) => url);
  assert.deepEqual([file, line], ['catalogs/malformed.xml', 2]);
});
