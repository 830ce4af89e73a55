import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { styles, xsl } from '../../support/fixtures.js';
import { linkIn } from '../../support/pages.js';
import { trifold } from '../../support/process.js';
import { scratch, write } from '../../support/site.js';
import { instruction } from '../../support/web-root.js';

const page = (body, top = '') => xsl(`${top}<xsl:template match="/"><html>${body}</html></xsl:template>`);

function build(files, ...flags) {
  const out = scratch();
  const result = trifold(['build', write(scratch(), files), '--out', out, ...flags]);
  assert.equal(result.status, 0, result.err);
  return { err: result.err, out, read: (name) => readFileSync(join(out, name), 'utf8') };
}

function findUnforwarded(files, names) {
  const documents = Object.fromEntries(names.map((name) => [name, `${instruction('/page.xsl')}<a/>`]));
  const { read } = build({ 'page.xsl': page(''), ...documents, ...files }, '--forward', 'on');
  return names.filter((name) => !read(name).includes('forward.js'));
}

it('forwards a document that scripts name only in comments and links', () => {
  const files = {
    'site.js': String.raw`// fetch('a.xml')
      /* it's b.xml */ const quote = /["'/]/; // c.xml
      location.href = 'd.xml'; window.open(root + "e.xml?x=1"); link.setAttribute('href', 'f.xml');
      document.write("<a href=\"g.xml\">g.xml</a>"); location.replace('/h.xml');
      const site = 'http://example.org/'; fetch('../data/list.xml');
      request.open('GET', "my data.xml"); if (location.href === 'x') load('d2.xml');`,
    'index.html': `<!-- <script>fetch('i.xml')</script> --><b onclick="location='j.xml'">j</b>
      <script><!--
        load('old.xml') // k.xml
      //--></script><option value="chosen.xml">`,
  };
  const loaded = ['data/list.xml', 'my data.xml', 'd2.xml', 'old.xml', 'chosen.xml'];
  const linked = [...'abcdefghijk'].map((name) => `${name}.xml`);
  assert.deepEqual(findUnforwarded(files, [...linked, 'blog/list.xml', ...loaded]), loaded);
});

it('forwards every document if no script can load one', () => {
  const menu = '<select onchange="location = this.value"><option value="a.xml">A</select>';
  assert.deepEqual(findUnforwarded({ 'index.html': menu }, ['a.xml']), []);
  const library = '<script src=//cdn.example/map.js></script><script>showMap("a.xml")</script>';
  assert.deepEqual(findUnforwarded({ 'index.html': library }, ['a.xml']), ['a.xml']);
});

it('builds the page that a link with a parameter asks for, up to a limit', () => {
  const { read, err, out } = build({
    ...styles('<Stylesheets><Stylesheet root="a" params="n">a.xsl</Stylesheet></Stylesheets>'),
    'catalogs/a.xml': '<a/>',
    'stylesheets/a.xsl': page(
      '<p>Day <xsl:value-of select="$n"/></p><a href="a.xml?n={$n + 1}">Next</a>',
      '<xsl:param name="n" select="0"/>',
    ),
  });
  assert.match(read(linkIn(read('a.html'), 'Next')), /Day 1</);
  assert.equal(readdirSync(out).filter((name) => name.startsWith('a.n-')).length, 1000);
  assert.match(err, /over 1000 searches or parameter values/);
});

it('makes the URLs of a srcset relative, also those after a bare comma', () => {
  const { read } = build({
    'a/b.xml': `${instruction('/page.xsl')}<a/>`,
    'page.xsl': page('<link rel="preload" imagesrcset="/p,1.png 1x,/q.png 2x"/>'),
    'p,1.png': '',
    'q.png': '',
  });
  assert.match(
    read('a/b.html'),
    /imagesrcset="\.\.\/p%2C1.png 1x,\.\.\/q.png 2x"|imagesrcset="\.\.\/p,1.png 1x,\.\.\/q.png 2x"/,
  );
});
