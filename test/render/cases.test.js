// Each folder of support/cases is a small site that stands for a kind of fault.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { config } from '../support/fixtures.js';
import { trifold } from '../support/process.js';
import { inFront } from '../support/proxy.js';
import { open, ROOT, scratch, write } from '../support/site.js';

const CASES = join(ROOT, 'test/support/cases');
const folder = write(scratch(), config(''));
cpSync(CASES, join(folder, 'catalogs'), { recursive: true });
const site = open(folder);
after(site.close);

for (const [name, device, type, expected] of [
  ['undeclared-entity', 'PC', 'text/html', /\[French]/],
  ['stray-child', 'PC', 'application/xml', /<p>new<\/p>$/],
  ['unknown-method', 'PC', 'text/html', /<body>Hello</],
  ['unused-prefix', 'PC', 'text/html', /<body>Hello</],
  ['guarded-xslt-2', 'PC', 'text/html', /<body><p>title: \[]/],
  ['void-children', 'PC', 'text/html', /href="a.css">\n<\/head>\n<body><p>Once<\/p><\/body>/],
  ['no-doctype', 'PC', 'text/html', /^<html>/],
  ['xhtml-as-xml', 'PC', 'application/xhtml+xml', /<head xmlns="urn:book" rend="big">Chapter/],
  ['xhtml-as-xml', 'PDA', 'text/html', /^<!DOCTYPE html>/],
  ['prefixed-xhtml', 'PDA', 'text/html', /<h1>Hello<\/h1><svg [^>]*><rect /],
  ['template-script', 'PDA', 'text/html', /"text\/template"><p>Gr&#246;&#223;e<\/p><\/script>/],
  ['postfield', 'PHONE', 'text/vnd.wap.wml', /encoding="UTF-8".*value="東京"/s],
]) {
  it(`gives a ${device} the right page for ${name}`, async () => {
    const page = await site.get(`/${name}/doc.xml`, device);
    assert.match(page.text, expected);
    assert.equal(page.type.split(';')[0], type);
  });
}

it('keeps a default namespace out of an imported module', () => {
  const cwd = join(CASES, 'imported-default');
  assert.equal(trifold(['render', 'doc.xml', '--stylesheet', 's.xsl'], { cwd }).out, 'plain');
});

it('warns in check of what it forgave, and says which engine ran', () => {
  const { out } = trifold(['check', folder]);
  for (const line of [
    'catalogs/stray-child/s.xsl:6: warning: xsl:value-of may not be in xsl:choose',
    'catalogs/unused-prefix/s.xsl:3: warning: The prefix img is not declared',
    'catalogs/unknown-method/s.xsl:2: warning: There is no output method "html5"',
    'catalogs/undeclared-entity/words.xml: warning: The DTD does not declare &eacute;',
    "catalogs/guarded-xslt-2/s.xsl: engine: Trifold's XSLT 1.0",
  ])
    assert.ok(out.includes(line), `${line} in\n${out}`);
});

it('serves an Atom feed and a sitemap at the first request, from a folder and through the proxy', async (test) => {
  const feeds = join(CASES, 'default-namespace');
  const files = Object.fromEntries(readdirSync(feeds).map((name) => [name, readFileSync(join(feeds, name))]));
  files['sitemap.xml'] =
    `<?xml-stylesheet type="text/xsl" href="feed.xsl"?><urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"><!-- c --><url/></urlset>`;
  write(join(folder, 'catalogs'), files);
  const routes = Object.fromEntries(Object.entries(files).map(([name, bytes]) => [`/${name}`, [bytes]]));
  const proxy = await inFront(test, routes, { trustUpstreamStylesheets: true });
  for (const { get } of [site, proxy])
    for (const path of ['/feed.xml', '/sitemap.xml']) assert.match((await get(path)).text, /<p>ok<\/p>/);
});
