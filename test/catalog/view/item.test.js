import assert from 'node:assert/strict';
import { join } from 'node:path';
import { it } from 'node:test';
import { escape, range, xsl } from '../../support/fixtures.js';
import { textsOf } from '../../support/pages.js';
import { openFor, scratch, write } from '../../support/site.js';

const house = (text) => (n) =>
  `<house id="h${n}"><name>Mill ${n}</name><price>${n}50000</price><currency>EUR</currency><description>${text}</description><listed>2020-01-0${n}T09:30:00Z</listed>
   <site>https://mills.example/${n}</site><rooms><room>Hall</room><room>Loft</room></rooms><photos><photo>front.svg</photo><photo>back.svg</photo></photos><plan src="plan.svg"/></house>`;
const filesWith = (text) => ({
  'a.xml': `<houses>${range(1, 3).map(house(text)).join('')}</houses>`,
  'front.svg': '<svg/>',
  'back.svg': '<svg/>',
  'plan.svg': '<svg/>',
});

it('shows all of an item: its pictures, paragraphs, links and other fields', async (test) => {
  const { get } = openFor(
    test,
    join(write(scratch(), filesWith('Stands by a weir.\n\nSee https://weir.example/a.')), 'a.xml'),
  );
  const { text } = await get('/?item=h2');
  assert.deepEqual(
    Array.from(text.matchAll(/<img src="([^"]*)"/g), ([, src]) => src),
    ['front.svg', 'back.svg', 'plan.svg'],
  );
  assert.equal((await get('/plan.svg')).status, 200);
  assert.match(text, /250,000 EUR.*<p>Stands by a weir.<\/p><p>See <a href="https:\/\/weir.example\/a"/s);
  assert.deepEqual(textsOf(text, 'dt'), ['ID', 'Price', 'Currency', 'Listed', 'Site', 'Rooms']);
  assert.deepEqual(textsOf(text, 'dd').slice(3), [
    '2 Jan 2020, 09:30 UTC',
    'https://mills.example/2',
    'HallLoft',
  ]);
  assert.match(text, /<a href="https:\/\/mills.example\/2"/);
});

it('shows the paragraphs of a description that is HTML, and none of its script', async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), filesWith(escape('<p>Stands <b>by</b> a weir &amp; a lock.</p><script>x()</script>'))),
  );
  assert.match((await get('/a.xml')).text, /<p>Stands by a weir &amp; a lock.<\/p>/);
  assert.match(
    (await get('/a.xml?item=h1')).text,
    /<div class="text prose"><p>Stands <b>by<\/b> a weir &amp; a lock.<\/p><\/div>/,
  );
});

it("leaves an importing stylesheet its own names, and gives its titles the document's nodes", async (test) => {
  const own = `<xsl:import href="trifold:view.xsl"/><xsl:template name="item">mine</xsl:template>
    <xsl:template match="houses/house | item" mode="title"><xsl:value-of select="@id | guid"/></xsl:template>`;
  const { get } = openFor(
    test,
    write(scratch(), {
      'config/XSLConfig.xml':
        '<Styles><Stylesheets><Stylesheet root="houses">own.xsl</Stylesheet><Stylesheet root="rss">own.xsl</Stylesheet></Stylesheets></Styles>',
      'stylesheets/own.xsl': xsl(own, '1.0'),
      'catalogs/feed.xml': `<rss><channel><title>News</title>${['g1', 'g2'].map((id) => `<item><title>Post</title><guid>${id}</guid></item>`).join('')}</channel></rss>`,
      'catalogs/a.xml': filesWith('Old.')['a.xml'],
    }),
  );
  assert.deepEqual((await get('/a.xml')).text.match(/(?<=item=h\d">)[^<]*/g), ['h1', 'h2', 'h3']);
  assert.deepEqual(textsOf((await get('/a.xml?item=h1')).text, 'h1'), ['h1']);
  assert.deepEqual(textsOf((await get('/feed.xml')).text, 'article'), ['g1', 'g2']);
});

it("keeps the unit of a named value, the names in a group of them, and a title's link", async (test) => {
  const pan = (n) =>
    `<pan id="${n}"><title lang="en" href="https://pans.example/${n}">Pan ${n}</title><price>1</price><stock>2</stock><param name="Weight" unit="kg">${n}</param>
     <prop name="Size"><param name="Width">20</param><param name="Depth">4</param></prop></pan>`;
  const { get } = openFor(
    test,
    write(scratch(), { 'a.xml': `<pans>${range(1, 3).map(pan).join('')}</pans>` }),
  );
  const { text } = await get('/a.xml?item=3');
  assert.match(textsOf(text, 'main')[0], /https:\/\/pans.example\/3.*Weight3Unitkg.*Width20Depth4/s);
});
