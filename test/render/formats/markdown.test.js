import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { catalogText, seeded } from '../../support/arbitraries.js';
import { escape, xsl } from '../../support/fixtures.js';
import { openFor, scratch, write } from '../../support/site.js';
import { instruction, wines } from '../../support/web-root.js';

const reader = new MarkdownIt({ html: true });
const plain = (text) => text.replace(/\s+/g, ' ').trim();

it('keeps headings, lists, tables, links and pictures, and drops what runs', async (test) => {
  const { get } = openFor(
    test,
    write(scratch(), {
      'wines.xml': wines(3),
      'about.html': `<title>T</title><script>x()</script><h1>About</h1><ol start="3"><li>One<li><a href="a b.html">Two</a><a href="javascript:x()">Three</a></ol>
        <table><tr><th>A<th>B<tr><td><p>1</p><p>2</p><td>a|b</table><img src="p.png" alt="Pan"><form><input value="no"></form>
        <table><tr><td><h2>Laid out</h2><p>in a table</table>`,
    }),
  );
  const page = await get('/about.md');
  assert.equal(page.type, 'text/markdown; charset=UTF-8');
  assert.equal(
    reader.render(page.text).replaceAll('\n', ''),
    '<h1>About</h1><ol start="3"><li>One</li><li><a href="a%20b.html">Two</a> Three</li></ol>' +
      '<table><thead><tr><th>A</th><th>B</th></tr></thead><tbody><tr><td>1 2</td><td>a|b</td></tr></tbody></table>' +
      '<p><img src="p.png" alt="Pan"></p><h2>Laid out</h2><p>in a table</p>',
  );
  assert.match(
    (await get('/wines.md?colour=White', 'PHONE')).text,
    /^\| \[Wine 2\]\(wines.xml\?item=w2.*\) \| 2,50 € \| White \|$/m,
  );
});

it('gives any text back as that text through a Markdown parser', async (test) => {
  const text = '<xsl:value-of select="."/>';
  const site = openFor(
    test,
    write(scratch(), {
      'page.xsl':
        xsl(`<xsl:template match="/"><html><body><h2>${text}</h2><p>${text}</p><ul><li><a href="x">${text}</a></li></ul>
        <p><b>${text}</b></p><table><tr><th>${text}</th></tr><tr><td>${text}</td></tr></table></body></html></xsl:template>`),
    }),
  );
  const signs = fc.constantFrom(
    ...'* ** _ ` ``` # > - + 1. 1) | \\ ~~ [a](b) ![a](b) [a]: <i> <!-- &copy; --- === http://a.example/*b* a@b.example'.split(
      ' ',
    ),
    '\n',
    '\n\n',
    '    ',
    ' ',
    'a',
  );
  const texts = fc
    .oneof(
      catalogText,
      fc.array(signs, { maxLength: 8 }).map((parts) => parts.join('')),
    )
    .filter(plain);
  let run = 0;
  const property = fc.asyncProperty(texts, async (written) => {
    write(site.folder, { [`${(run += 1)}.xml`]: `${instruction('page.xsl')}<a>${escape(written)}</a>` });
    const tokens = reader.parse((await site.get(`/${run}.md`)).text, {});
    const lines = tokens.filter(({ type }) => type === 'inline').map(({ children }) => children);
    assert.deepEqual(
      lines.map((line) => plain(line.map(({ type, content }) => (type === 'text' ? content : '')).join(''))),
      Array(6).fill(plain(written)),
    );
    assert.deepEqual(
      lines.flat().flatMap(({ type }) => (type === 'text' || type.endsWith('_close') ? [] : type)),
      ['link_open', 'strong_open'],
    );
  });
  await fc.assert(property, seeded(200));
});

it('keeps the main content and the link to the next page, without navigation or the footer', async (test) => {
  const frame = (content) => `<nav><a href="/">Menu</a></nav>${content}<footer>Imprint</footer>`;
  const { get } = openFor(
    test,
    write(scratch(), {
      'main.html':
        frame(`<a href="#m">Skip</a><header><h1>Kettle</h1></header><main id="m"><i aria-hidden="true">icon</i>
        <pre><code class="hl language-js">boil()</code></pre><details><summary>More</summary>Inside</details>After
        <table><caption>Sizes</caption><tr><th>A</table><nav><a href="?sort=a">Sort</a><a rel="next" href="2.html">Next</a></nav></main>`),
      'plain.html': frame('<article><p>Text</p><footer>By Ann</footer></article>'),
      'menu.html': frame(''),
      'wines.xml': wines(120),
    }),
  );
  assert.equal(
    (await get('/main.md')).text,
    '# Kettle\n\n```js\nboil()\n```\n\nMore\n\nInside\n\nAfter\n\nSizes\n\n| A |\n| - |\n\n[Next](2.html)\n',
  );
  assert.equal((await get('/plain.md')).text, 'Text\n\nBy Ann\n');
  assert.match((await get('/menu.md')).text, /Menu/);
  assert.match((await get('/wines.md')).text, /\[Next\]\(wines.xml\?start=51\)\n$/);
});
