import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { it } from 'node:test';
import { range, textXsl, xsl } from '../../support/fixtures.js';
import { ENV, trifold } from '../../support/process.js';
import { ROOT, scratch, write } from '../../support/site.js';
import { BROWSER_SITE, instruction, webRoot, wines } from '../../support/web-root.js';

function build(site, ...flags) {
  const out = scratch();
  return {
    ...trifold(['build', site, '--out', out, ...flags]),
    folder: out,
    read: (name) => readFileSync(join(out, name), 'utf8'),
  };
}

const linksIn = (text) => Array.from(text.matchAll(/(?:href|src)="([^"#]+)/g), ([, url]) => url);

/** The files that can be reached from one. It fails at a link that is not relative, or leads to no file. */
function crawl(folder, first) {
  const seen = new Set([first]);
  for (const name of seen) {
    const text = readFileSync(join(folder, name), 'latin1');
    for (const url of /\.(html|wml)$/.test(name)
      ? linksIn(text).filter((link) => !link.startsWith('data:'))
      : []) {
      assert.doesNotMatch(url, /^\/|\?/, `in ${name}`);
      seen.add(join(dirname(name), decodeURIComponent(url)));
    }
  }
  return [...seen];
}

it('writes each page beside its document, and copies every file as it is', () => {
  const { status, folder, read } = build(webRoot());
  assert.equal(status, 0);
  assert.deepEqual(linksIn(read('index.html')), [
    'style/site.css',
    'news.rss',
    'blog/index.html',
    'blog/first%20post.html',
    'news.html',
    'about.xhtml.xhtml',
    'data.html',
  ]);
  assert.match(read('index.html'), /post.html#end"/);
  assert.deepEqual(linksIn(read('blog/first post.html')), [
    '../style/site.css',
    '../news.rss',
    '../index.html',
    'index.html',
  ]);
  for (const [name, text] of Object.entries(BROWSER_SITE))
    assert.equal(existsSync(join(folder, name)) && read(name), name !== '.env' && text, name);
});

for (const [profile, home] of [
  ['PC', 'index.html'],
  ['PDA', 'index.html'],
  ['PHONE', 'index.wml'],
]) {
  it(`writes every page of the demo that a ${profile} can reach`, () => {
    const { status, err, folder } = build(ROOT, '--profile', profile);
    assert.deepEqual(
      [status, /Search.* need a server/.test(err), /leads nowhere/.test(err)],
      [0, true, false],
      err,
    );
    const items = crawl(folder, home).filter((name) => /^(book|cd|dvd)s\/\d+\..*ml$/.test(name));
    assert.deepEqual([items.length, items.filter((name) => name.includes('.lang-de.')).length], [180, 90]);
  });
}

it('makes files of further pages, items, sorts, filters and reduced images', () => {
  const site = write(scratch(), {
    'w.xml': wines(45, () => '<image>a.jpg</image>').replace('"w2"', '"../W/2"'),
    'a.jpg': readFileSync(join(ROOT, 'catalogs/covers/64K/1001.jpg')),
  });
  const { folder } = build(site, '--profile', 'PDA');
  const names = crawl(folder, 'index.html');
  assert.equal(names.filter((name) => /^w\.item-[\w-]+\.html$/.test(name)).length, 45);
  for (const name of ['w.start-41.html', 'w.start-21.sort--price.html', 'a.depth-64k.png'])
    assert.ok(names.includes(name), `${name} in ${names}`);
});

it('names each page that fails, builds the others, and exits with 1', () => {
  const { status, err, read } = build(
    webRoot({
      'bad.xml': '<a>',
      'worse.xml': `${instruction('x.xsl')}<a/>`,
      'x.xsl': xsl('<xsl:template match="["/>', '1.0'),
    }),
  );
  assert.equal(status, 1);
  assert.match(err, /^bad.xml:1: warning: It is only copied, as it is not well-formed/m);
  assert.equal(read('bad.xml'), '<a>');
  assert.match(err, /^x.xsl:1: error: .*\/worse.xml is not built/m);
  assert.match(read('data.html'), /Data/);
});

it('keeps a source that has the name of a page, and leads its links to the pages', () => {
  const { err, read } = build(webRoot({ 'data.html': '<a href="blog/index.xml">old</a>' }));
  assert.equal(read('data.html'), '<a href="blog/index.html">old</a>');
  assert.ok(linksIn(read('index.html')).includes('data.xml.html'));
  assert.match(err, /data.html is taken/);
});

it('writes neither over a source nor through a link', () => {
  const site = webRoot();
  for (const out of [site, join(site, 'blog')])
    assert.match(trifold(['build', site, '--out', out]).err, /holds sources/);
  const [out, elsewhere] = [scratch(), write(scratch(), { 'keep.txt': 'keep' })];
  symlinkSync(elsewhere, join(out, 'blog'));
  symlinkSync(join(elsewhere, 'keep.txt'), join(out, 'index.html'));
  assert.equal(trifold(['build', site, '--out', out]).status, 1);
  assert.deepEqual(
    [readdirSync(elsewhere), readFileSync(join(elsewhere, 'keep.txt'), 'utf8')],
    [['keep.txt'], 'keep'],
  );
});

it('leaves its own result out when that is inside the site', () => {
  const site = webRoot();
  for (let run = 0; run < 2; run += 1)
    assert.equal(trifold(['build', site, '--out', join(site, 'public')]).status, 0);
  assert.deepEqual(
    ['public/index.html', 'public/public'].map((name) => existsSync(join(site, name))),
    [true, false],
  );
});

it('has no link on a filtered page that sorts and drops the filter', () => {
  const { folder, read } = build(
    write(scratch(), { 'wines.xml': wines(60) }),
    '--sort',
    'price',
    '--filter',
    'colour',
  );
  const names = readdirSync(folder, { recursive: true });
  const sortLinksIn = (name) => linksIn(read(name)).filter((link) => /sort/.test(link));
  assert.notDeepEqual(sortLinksIn('wines.html'), []);
  assert.deepEqual(sortLinksIn(names.find((name) => /Red.*html$/i.test(name))), []);
});

it('takes its workers into use for a stylesheet that is slow on each of many documents', () => {
  const rows = range(1, 800).map((n) => `<b>${n}</b>`);
  const document = `<?xml-stylesheet type="text/xsl" href="slow.xsl"?><a>${rows.join('')}</a>`;
  const site = write(scratch(), {
    'slow.xsl': textXsl('count(//b[count(../b[. mod 2 = 0]) = 400])'),
    'watch.cjs': "process.once('worker', () => console.log('A worker has started'));",
    ...Object.fromEntries(range(1, 30).map((n) => [`${n}.xml`, document.replace('<a>', `<a n="${n}">`)])),
  });
  const out = scratch();
  const env = { ...ENV, NODE_OPTIONS: `--require ${join(site, 'watch.cjs')}` };
  assert.match(trifold(['build', site, '--out', out], { env }).out, /A worker has started/);
  assert.equal(readFileSync(join(out, '30.txt'), 'utf8'), '800');
});
