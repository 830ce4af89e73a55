import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { compile, transform } from '../../../dist/library/index.js';
import { range, textXsl, xsl } from '../../support/fixtures.js';
import { trifold } from '../../support/process.js';
import { scratch, write } from '../../support/site.js';
import { withoutXmllint } from '../../support/tools.js';

const XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"';
const COPY = xsl('<xsl:template match="/"><xsl:copy-of select="."/></xsl:template>');
const doc = (content, attributes = '') => `<doc ${XI} ${attributes}>${content}</doc>`;
const FILES = {
  'b.xml':
    '<!--before--><b xmlns:p="urn:p" xml:id="top"><c xml:id="c1">one</c><p:c n="(2)">two<d/></p:c></b><?after it?>',
  'ids.xml': '<!DOCTYPE r [<!ATTLIST s id ID #IMPLIED><!ENTITY e "entity">]><r><s id="x">&e;</s></r>',
  'sub/c.xml': `<c ${XI}><xi:include href="deeper/d.xml"/><xi:include href="../b.xml" xpointer="c1"/></c>`,
  'sub/deeper/d.xml': '<d xml:base="pictures/"><e/></d>',
  'a b.txt': '<é> & more\n',
  'latin.txt': Buffer.from('é', 'latin1'),
};
const fileWith = (xml, files = FILES) => join(write(scratch(), { ...files, 'a.xml': xml }), 'a.xml');
const expand = (file, options) => transform(pathToFileURL(file), COPY, { xinclude: true, ...options }).text;

for (const xml of [
  doc('[<xi:include href="b.xml"/>]'),
  doc('<xi:include href="sub/c.xml"/>'),
  doc(
    '[<xi:include href="a%20b.txt" parse="text"/><xi:include href="latin.txt" parse="text" encoding="ISO-8859-1"/>]',
  ),
  doc('<xi:include href="b.xml" xpointer="c1"/><xi:include href="ids.xml" xpointer="x"/>'),
  doc(
    '<xi:include href="b.xml" xpointer="element(/1/2)"/><xi:include href="b.xml" xpointer="element(top/2/1)"/>',
  ),
  doc(`<xi:include href="b.xml" xpointer="xmlns(q=urn:p) xpointer(//q:c[@n='^(2^)']/node())"/>`),
  doc('<xi:include href="b.xml" xpointer="element(none) xpointer(/b/* | //d)"/>'),
  doc(
    '<xi:include href="none.xml"><xi:fallback>no <i>file</i><xi:include href="ids.xml"/></xi:fallback></xi:include>',
  ),
  doc(
    '<xi:include href="b.xml" xpointer="none"><xi:fallback/></xi:include><xi:include href="ids.xml"><xi:fallback>unused</xi:fallback></xi:include>',
  ),
  doc('<part xml:id="own">again</part><xi:include xpointer="xpointer(//part[1]/text())"/>'),
  `<xi:include ${XI} href="sub/deeper/d.xml"/>`,
])
  it(`expands as xmllint does: ${xml.replace(XI, '')}`, { skip: withoutXmllint() }, () => {
    const file = fileWith(xml);
    const lint = (args, input) =>
      String(execFileSync('xmllint', ['--nonet', ...args], { input, stdio: 'pipe' }));
    assert.equal(
      lint(['--exc-c14n', '-'], expand(file)),
      lint(['--exc-c14n', '-'], lint(['--xinclude', '--noent', file])),
    );
  });

it('keeps an included element out of the default namespace around it, and knows its ids', () => {
  const file = fileWith(doc('<xi:include href="ids.xml"/>', 'xmlns="urn:outer"'));
  assert.match(expand(file), /<r xmlns="">/);
  assert.equal(compile(textXsl("id('x')"), { xinclude: true }).transform(pathToFileURL(file)).text, 'entity');
});

it('takes an attribute named id for one when the DTD cannot be had', () => {
  const file = fileWith(
    doc(
      `<xi:include href="b.xml" xpointer="x"/><xi:include href="b.xml" xpointer="xpointer(id('x')/text())"/>`,
    ),
    {
      'b.xml': '<!DOCTYPE r SYSTEM "http://example.org/r.dtd"><r><s id="x">found</s></r>',
    },
  );
  assert.match(expand(file), /<s id="x">found<\/s>found/);
});

it('names the file and line of an include that fails', () => {
  const outside = pathToFileURL(fileWith('<secret/>')).href;
  for (const [include, cause] of [
    ['href="none.xml"', /none.xml is missing/],
    [`href="${outside}"`, /outside the site/],
    ['href="a.xml"', /round in a loop/],
    ['xpointer="xpointer(/doc)"', /round in a loop/],
    ['href="b.xml" xpointer="none"', /finds nothing/],
    ['href="b.xml" xpointer="xpointer(//@n)"', /gives an attribute/],
    ['href="b.xml" xpointer="xpointer(/b"', /brackets do not match/],
    ['href="b.xml#c1"', /give the part in xpointer/],
    ['href="b.xml" parse="html"', /xml or text/],
    ['href="latin.txt" parse="text"', /not text in UTF-8/],
  ])
    assert.throws(
      () => expand(fileWith(doc(`\n<xi:include ${include}/>`))),
      ({ fault }) => fault.line === 2 && fault.file.endsWith('a.xml') && cause.test(fault.cause),
      include,
    );
});

it('refuses a loop through other files, and a pile of includes past the size limit', () => {
  const includes = (name, times) => doc(`<xi:include href="${name}.xml"/>`.repeat(times));
  assert.throws(
    () => expand(fileWith(includes('b', 1), { 'b.xml': includes('c', 1), 'c.xml': includes('b', 1) })),
    /loop: .*a.xml, .*b.xml, .*c.xml, .*b.xml/,
  );
  const pile = Object.fromEntries(range(1, 12).map((n) => [`${n}.xml`, includes(n + 1, 10)]));
  assert.throws(
    () => expand(fileWith(includes(1, 10), { ...pile, '13.xml': '<x/>' }), { maxDocumentMb: 8 }),
    /size limit of 8 MB/,
  );
});

it('is on for render unless a flag turns it off', () => {
  const file = fileWith(doc('[<xi:include href="ids.xml"/>]'), { ...FILES, 'a.xsl': textXsl('/') });
  const run = (...flags) => trifold(['render', file, '--stylesheet', file.replace(/xml$/, 'xsl'), ...flags]);
  const [off, on] = [run('--xinclude', 'off'), run()];
  assert.deepEqual(
    [off.out, off.err.includes('--xinclude on'), on.out, on.err],
    ['[]', true, '[entity]', ''],
  );
});
