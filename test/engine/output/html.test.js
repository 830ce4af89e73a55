import assert from 'node:assert/strict';
import { it } from 'node:test';
import { writeHtml } from '../../../dist/engine/output/html/writer.js';
import { eventsIn } from '../../../dist/engine/xml/markup.js';

const html = (markup, options) =>
  writeHtml(eventsIn(markup), { charset: 'US-ASCII', ...options }).toString('latin1');
const META = '<meta http-equiv="Content-Type" content="text/html; charset=US-ASCII">';

for (const [markup, expected] of [
  ['<p title="é">€😀<br/><i/></p>', '<p title="&#233;">&#8364;&#128512;<br><i></i></p>'],
  ['<script>a &lt; b &amp;&amp; "é😀"</script>', '<script>a < b && "\\u00e9\\ud83d\\ude00"</script>'],
  ['<script>"&lt;/script&gt;&lt;b&gt;"</script>', '<script>"\\u003c/script><b>"</script>'],
  [
    '<style>a &gt; b { content: "é&lt;/style&gt;" }</style>',
    '<style>a > b { content: "\\0000e9 \\00003c /style>" }</style>',
  ],
  ['<script><![CDATA["</script><b>"]]></script>', '<script>"\\u003c/script><b>"</script>'],
  ['<script><!-- "</script><b>" --></script>', '<script><!-- "\\u003c/script><b>" --></script>'],
  [
    '<p xmlns="urn:a"><script xmlns="http://www.w3.org/1999/xhtml" type="text/html"><b/></script></p>',
    '<p xmlns="urn:a"><script xmlns="http://www.w3.org/1999/xhtml" type="text/html"><b></b></script></p>',
  ],
  ['<svg><style>&lt;b&gt;</style></svg>', '<svg><style>&lt;b&gt;</style></svg>'],
  ['<p><![CDATA[<b>]]><?x ><b>?><!--><b>--><!----></p>', '<p>&lt;b&gt;<!-- ><b>--><!----></p>'],
  ['<a href="é?q=€">x</a>', '<a href="%C3%A9?q=%E2%82%AC">x</a>'],
  ['<a href=" Java&#x9;Script:x()">x</a>', '<a>x</a>'],
  ['<p>1 < 2<hr></p>', '<p>1 < 2<hr></p>'],
  ['<html><body/></html>', `<!DOCTYPE html>\n<html><head>${META}</head><body></body></html>`],
  ['<html><head/></html>', `<!DOCTYPE html>\n<html><head>${META}</head></html>`],
  [
    '<?xml version="1.0"?>\n<!DOCTYPE html PUBLIC "a" "b">\n<html><head><meta charset="UTF-8"/><meta content="text/html; charset=x" http-equiv="content-type"/><meta name="a" content="b charset=c"/></head></html>',
    `<!DOCTYPE html PUBLIC "a" "b">\n<html><head>${META}<meta name="a" content="b charset=c"></head></html>`,
  ],
]) {
  it(`writes ${markup}`, () => assert.equal(html(markup), expected));
}

it('writes ISO-8859-1 as single bytes', () =>
  assert.equal(html('é€', { charset: 'ISO-8859-1' }), 'é&#8364;'));

it('keeps the script URLs of a stylesheet that writes them, but never in an image', () => {
  assert.equal(
    html('<a href="javascript:x()"><img src="javascript:x()"/></a>', { scriptUrls: true }),
    '<a href="javascript:x()"><img></a>',
  );
});
