import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { config, range, xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { inFront } from '../../support/proxy.js';
import { openFor, scratch, write } from '../../support/site.js';
import { transform } from '../../support/transform.js';

const places = (select, top = '') =>
  xsl(
    `${top}<xsl:output method="text"/><xsl:template match="/" xmlns:info="xalan://org.apache.xalan.lib.NodeInfo"><xsl:for-each select="${select}">
      <xsl:value-of select="concat(info:lineNumber(), ':', info:columnNumber(.), ' ')"/></xsl:for-each></xsl:template>`,
    '1.0',
  );

it('tells where each node is, past entities, comments, any encoding and stripped space', async () => {
  const xml = `<?xml version="1.0" encoding="UTF-16"?><!DOCTYPE a [<!ENTITY e "<b/>"><!ATTLIST b d CDATA "1">]><a>\r\n <!-- <b/> -->&e;<![CDATA[<b>]]>\n é😀<b\n x="1"/>${'\n'.repeat(70_000)}\t<b/></a>`;
  const { text } = await transform(
    places("/a | //b | //@x | document('b.xml')/*/*", '<xsl:strip-space elements="*"/>'),
    Buffer.from(`\ufeff${xml}`, 'utf16le'),
    { 'b.xml': '<c>\n\n  <d/></c>' },
  );
  assert.equal(text, '1:97 -1:-1 3:4 3:4 70004:2 3:3 ');
});

it('gives the identifiers of the document, and nothing for a tree that the transform made', async (test) => {
  const stylesheet = xsl(
    `<xsl:output method="text"/><xsl:template match="/" xmlns:info="org.apache.xalan.lib.NodeInfo" xmlns:exsl="http://exslt.org/common">
      <xsl:variable name="made"><b/></xsl:variable>
      <xsl:value-of select="concat(info:systemId(*), ' ', info:publicId(), ' ', info:lineNumber(exsl:node-set($made)/b), info:lineNumber(/..))"/></xsl:template>`,
    '1.0',
  );
  const folder = write(scratch(), {
    ...config('<Stylesheet root="a">a.xsl</Stylesheet>'),
    'stylesheets/a.xsl': stylesheet,
    'catalogs/a.xml': '<!DOCTYPE a PUBLIC "-//X//EN" "a.dtd"><a/>',
  });
  assert.equal((await openFor(test, folder).get('/a.xml')).text, 'file:///site/catalogs/a.xml -//X//EN -1-1');
});

it("counts in the user's file on a sorted later page, from a folder and from an origin", async (test) => {
  const xml = `<a>\n${range(1, 5)
    .map((n) => `${' '.repeat(n)}<b n="${n}"/>\n`)
    .join('')}</a>`;
  const files = {
    ...config('<Stylesheet root="a" sort="@n">a.xsl</Stylesheet>', { PC: { lines: 2 } }),
    'stylesheets/a.xsl': places('//b', '<xsl:param name="Start"/><xsl:strip-space elements="*"/>'),
  };
  const proxy = await inFront(test, { '/a.xml': [xml] }, { files });
  for (const { get } of [openFor(test, write(scratch(), { ...files, 'catalogs/a.xml': xml })), proxy])
    assert.equal((await get('/a.xml?sort=-n&start=3')).text, '4:4 3:3 ');
  assert.equal(proxy.origin.asked.length, 1);
});

const wrapping = (name) =>
  xsl(
    `<xsl:output omit-xml-declaration="yes"/><xsl:param name="p" select="'none'"/><xsl:template match="/"><${name} p="{$p}"><xsl:copy-of select="*"/></${name}></xsl:template>`,
    '1.0',
  );
const bookFor = (target) => ({
  'docs/book.xml': '<?xml-stylesheet type="text/xsl" href="../xsl/book.xsl"?><book><doc id="one"/></book>',
  'docs/one.xml': '<one/>',
  'xsl/inner.xsl': wrapping('inner'),
  'xsl/outer.xsl': wrapping('outer').replace('1.0', '3.0'),
  'xsl/book.xsl': xsl(
    `<xsl:template match="doc"><toc xmlns:pipe="http://xml.apache.org/xalan/PipeDocument" xsl:extension-element-prefixes="pipe">
      <pipe:pipeDocument source="{@id}.xml" target="${target}"><stylesheet href="inner.xsl"><param name="p" value="{@id}"/></stylesheet><stylesheet href="outer.xsl"/></pipe:pipeDocument>
    </toc></xsl:template>`,
    '1.0',
  ),
});
const render = (cwd) =>
  trifold(['render', 'docs/book.xml', '--stylesheet', 'xsl/book.xsl', '--out', 'out'], { cwd });

it('pipes a document through stylesheets, each with its own parameters, into a file under --out', () => {
  const folder = write(scratch(), bookFor('html/{@id}.html'));
  const { status, out, err } = render(folder);
  assert.deepEqual([status, /<toc\/>/.test(out)], [0, true], err);
  assert.equal(
    readFileSync(join(folder, 'out/html/one.html'), 'utf8').trim(),
    '<outer p="none"><inner p="one"><one/></inner></outer>',
  );
});

it('pipes to nowhere outside --out, and to nowhere at all in a server', async (test) => {
  const folder = write(scratch(), bookFor('../{@id}.html'));
  assert.match(render(folder).err, /outside out; nothing was written/);
  const { get, logged } = openFor(test, folder);
  assert.equal((await get('/docs/book.xml')).status, 200);
  assert.equal(logged('one.html is not written').length, 1);
  assert.deepEqual(readdirSync(folder), ['docs', 'xsl']);
});
