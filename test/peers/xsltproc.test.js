import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, openSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { textXsl, xsl } from '../support/fixtures.js';
import { MAIN } from '../support/process.js';
import { ROOT, scratch, write } from '../support/site.js';
import { withoutDocBook, withoutNamespaces, withoutXsltproc } from '../support/tools.js';

const page = (content, output = '') => xsl(`${output}<xsl:template match="/">${content}</xsl:template>`);
const DOCBOOK = 'http://docbook.sourceforge.net/release/xsl/current';
const FILES = {
  'a.xml': '<a n="1"><b>é</b><b>Z</b><b>a</b></a>',
  'b.xml': '<!DOCTYPE a SYSTEM "a.dtd"><a/>',
  'a.dtd': '<!ATTLIST a n CDATA "by default">',
  'public.xml': '<!DOCTYPE a PUBLIC "-//Shop//DTD A//EN" "gone.dtd"><a/>',
  'includes.xml': '<a><xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="a.xml"/></a>',
  'styled.xml': '<?xml-stylesheet type="text/xsl" href="n.xsl"?><a n="styled"/>',
  'bad.xml': '<a>',
  'urn.xml': '<!DOCTYPE a SYSTEM "urn:publicid:-:Shop:DTD+A:EN"><a/>',
  'both.xml': '<!DOCTYPE a PUBLIC "-//Shop//DTD A//EN" "urn:publicid:other"><a/>',
  'defaults.xml': '<!DOCTYPE a [<!ATTLIST a n CDATA "d" xmlns:q CDATA #FIXED "urn:q">]><a/>',
  'latin.xml': Buffer.from('<a>caf\xe9</a>', 'latin1'),
  'sgml.cat': '-- PUBLIC "a comment" --\nDOCTYPE system "s.dtd"\nPUBLIC "-//Shop//DTD A//EN"\n  "a.dtd"\n',
  'page.html':
    '<!DOCTYPE html><meta charset="utf-8"><title>T</title><P CLASS=x>café&nbsp;<br><p>two</p><table><tr><td>1<td><input checked></table><!--c--><ul><li>a<li>b</ul>',
  'bare.html': '<p>x</p>',
  'paths.xsl': page(
    '<xsl:for-each select="//* | //@*"><xsl:for-each select="ancestor-or-self::node()"><xsl:value-of select="name()"/>/</xsl:for-each><xsl:value-of select="."/>;</xsl:for-each>',
    '<xsl:output method="text"/>',
  ),
  'pieces.xml':
    '<a><p>abc</p><p>a<i>b</i>c</p><p><i>ab</i><!--x-->c<i/></p><p n="abc">ab</p><p>a<i>bcd</i></p><p>a<i>c</i>b</p><p/><p><i/></p></a>',
  'compare.xsl': page(
    '<xsl:for-each select="//node() | //@*"><xsl:variable name="one" select="."/><xsl:for-each select="//p | //@*"><xsl:value-of select="concat(number(. = $one), number($one != .), number(. = string($one)))"/></xsl:for-each></xsl:for-each>',
    '<xsl:output method="text"/>',
  ),
  'misspelt.xsl': page('<r><xsl:valu-of select="1"/></r>'),
  'wide.xsl': page('<r>é</r>', '<xsl:output encoding="UTF-16" indent="no"/>'),
  'xhtml.xsl': page(
    '<html xmlns="http://www.w3.org/1999/xhtml"><body><p><br/><img src="a"/></p><p/></body></html>',
    '<xsl:output method="xml" indent="no" encoding="UTF-8" doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>',
  ),
  'n.xsl': textXsl('a/@n'),
  'text.xsl': textXsl('a'),
  'copy.xsl': page('<xsl:copy-of select="."/>'),
  'unindented.xsl': page('<xsl:comment>c</xsl:comment><r/>', '<xsl:output indent="no"/>'),
  'commented.xsl': page('<xsl:comment>c</xsl:comment><xsl:processing-instruction name="p"/><r>é</r>'),
  'latin.xsl': page(
    '<r><xsl:copy-of select="//b"/></r>',
    '<xsl:output indent="yes" encoding="ISO-8859-1" doctype-system="r.dtd"/>',
  ),
  'html.xsl': page(
    '<html><head><title>T</title></head><body><p><xsl:value-of select="a"/><br/></p></body></html>',
    '<xsl:output method="html" encoding="UTF-8"/>',
  ),
  'plain-html.xsl': page('<html><body><p title="{a}"><xsl:value-of select="a"/></p></body></html>'),
  'sort.xsl': page(
    '<xsl:for-each select="//b"><xsl:sort/><xsl:value-of select="."/></xsl:for-each>',
    '<xsl:output method="text"/>',
  ),
  'params.xsl': textXsl(
    "concat($s, '|', $n + 1, '|', count($nodes/..))",
    '<xsl:param name="s"/><xsl:param name="n"/><xsl:param name="nodes"/>',
  ),
  'says.xsl': page('<xsl:message>one</xsl:message><xsl:message>two\n</xsl:message>'),
  'stops.xsl': page('<r/><xsl:message terminate="yes">enough: now</xsl:message>'),
  'fails.xsl': page('<xsl:value-of select="$none"/>'),
  'wrong.xsl': page('<xsl:value-of select="1 +"/>'),
  'deep.xsl': xsl(
    '<xsl:param name="depth" select="1400"/><xsl:template match="/" name="t"><xsl:param name="n" select="$depth"/><xsl:if test="$n"><xsl:call-template name="t"><xsl:with-param name="n" select="$n - 1"/></xsl:call-template>.</xsl:if></xsl:template>',
  ),
  'chunks.xsl': page(
    '<e:document href="in/one.txt" method="text" >one<e:document href="two.txt" method="text">two</e:document></e:document>',
  ).replace('<xsl:stylesheet ', '$&xmlns:e="http://exslt.org/common" extension-element-prefixes="e" '),
  'imports.xsl': xsl('<xsl:import href="lib.xsl"/>'),
  'by-url.xsl': xsl('<xsl:import href="http://shop.example/xsl/lib.xsl"/>'),
  'lib/lib.xsl': textXsl("'from lib'"),
  'catalog.xml': `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><public publicId="-//Shop//DTD A//EN" uri="a.dtd"/><nextCatalog catalog="lib/catalog.xml"/></catalog>`,
  'lib/catalog.xml':
    '<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><rewriteURI uriStartString="http://shop.example/xsl/" rewritePrefix="./"/></catalog>',
  'book.xml': `<!DOCTYPE book PUBLIC "-//OASIS//DTD DocBook XML V4.5//EN" "http://www.oasis-open.org/docbook/xml/4.5/docbookx.dtd">
    <book id="b"><title>Ponds &mdash; a guide</title><chapter id="frogs"><title>Frogs</title><para>See <xref linkend="newts"/>.</para></chapter>
    <chapter id="newts"><title>Newts</title><itemizedlist><listitem><para>Crested</para></listitem></itemizedlist></chapter></book>`,
};

/** All that a run leaves. Only a stylesheet's own messages are compared, as errors have other words. */
function outcomeOf(command, line, { says = false, env } = {}) {
  const cwd = write(scratch(), FILES);
  const [program, ...args] = [...command, ...line.split(' ')];
  const { status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    input: FILES['a.xml'],
    encoding: 'latin1',
    env: { ...process.env, ...env },
  });
  const written = readdirSync(cwd, { recursive: true }).filter(
    (name) => /\.\w+$/.test(name) && !(name in FILES),
  );
  return {
    status,
    stdout,
    stderr: says ? stderr : stderr !== '',
    files: Object.fromEntries(written.map((name) => [name, readFileSync(join(cwd, name), 'latin1')])),
  };
}

const IN_CATALOG = { env: { XML_CATALOG_FILES: 'catalog.xml' } };
for (const [line, options] of [
  ['copy.xsl a.xml b.xml'],
  ['latin.xsl a.xml'],
  ['commented.xsl a.xml'],
  ['html.xsl a.xml'],
  ['unindented.xsl a.xml'],
  ['plain-html.xsl a.xml'],
  ['sort.xsl -'],
  ['deep.xsl a.xml'],
  ['styled.xml'],
  ['-o out/page.xml copy.xsl a.xml'],
  ['--noout says.xsl a.xml', { says: true }],
  ['stops.xsl a.xml', { says: true }],
  ["--stringparam s it's --param n 1+1 -param nodes //b params.xsl a.xml"],
  ['--novalid --nonet n.xsl b.xml'],
  ['--xinclude text.xsl includes.xml'],
  ['--path lib imports.xsl a.xml'],
  ['--nonet by-url.xsl a.xml', IN_CATALOG],
  ['n.xsl public.xml', IN_CATALOG],
  ['n.xsl urn.xml both.xml', IN_CATALOG],
  ['--catalogs n.xsl public.xml', { env: { SGML_CATALOG_FILES: 'sgml.cat' } }],
  ['--nodtdattr copy.xsl b.xml defaults.xml'],
  ['--encoding ISO-8859-1 text.xsl latin.xml a.xml'],
  ['--html paths.xsl page.html bare.html'],
  ['--maxdepth 12000 --maxvars 20000 --param depth 5000 deep.xsl -'],
  ['--maxdepth 100 --param depth 200 deep.xsl a.xml b.xml'],
  ['--maxvars 100 --param depth 200 deep.xsl a.xml'],
  ['--maxvars 100 --param depth 40 deep.xsl a.xml'],
  ['--maxdepth 0 --param depth 200 deep.xsl a.xml'],
  ['--maxdepth 12000 n.xsl bad.xml a.xml'],
  [`--maxdepth 5000 n.xsl${' a.xml b.xml'.repeat(550)}`],
  ['misspelt.xsl a.xml'],
  ['compare.xsl pieces.xml'],
  ['wide.xsl a.xml'],
  ['xhtml.xsl a.xml'],
  ['--nowrite chunks.xsl a.xml'],
  ['--nowrite n.xsl a.xml'],
  ['--nomkdir chunks.xsl a.xml'],
  ['--nomkdir -o lib/page.xml copy.xsl a.xml'],
  ['--writesubtree in chunks.xsl a.xml'],
  ['--writesubtree lib chunks.xsl a.xml'],
  ['chunks.xsl a.xml'],
  ['-o out/ chunks.xsl a.xml'],
  ['n.xsl bad.xml gone.xml a.xml'],
  [`n.xsl ${'a.xml b.xml a.xml styled.xml '.repeat(280)}bad.xml`],
  ['gone.xsl a.xml'],
  ['bad.xml a.xml'],
  ['wrong.xsl a.xml'],
  ['imports.xsl a.xml'],
  ['fails.xsl a.xml'],
  ['-o a.xml/out n.xsl a.xml'],
  [`--stringparam base.dir site/ ${DOCBOOK}/xhtml/chunk.xsl book.xml`, { says: true }],
  [`--nonet -o html/ ${DOCBOOK}/html/chunk.xsl book.xml`, { says: true }],
])
  it(`does as xsltproc for ${line.slice(0, 110)}`, { skip: withoutXsltproc() || withoutDocBook() }, () =>
    assert.deepEqual(
      outcomeOf([process.execPath, join(ROOT, 'dist/trifold-xslt/command.js')], line, options),
      outcomeOf(['xsltproc'], line, options),
    ),
  );

it('is a command of trifold too, and names a flag that it lacks', () => {
  const command = [process.execPath, MAIN, 'xsltproc'];
  assert.equal(outcomeOf(command, `n.xsl${' a.xml'.repeat(1100)}`).stdout, '1'.repeat(1100));
  const { status, stderr } = outcomeOf(command, '--profile n.xsl a.xml', { says: true });
  assert.equal(status, 3);
  assert.match(stderr, /^Unknown option --profile/);
});

it('names a misspelt instruction', () => {
  const { stderr } = outcomeOf([process.execPath, MAIN, 'xsltproc'], 'misspelt.xsl a.xml', { says: true });
  assert.match(stderr, /misspelt\.xsl:1: There is no xsl:valu-of/);
});

// xsltproc itself reports these, and then writes the file.
for (const flags of [
  '--nowrite -o page.xml',
  '--writesubtree li -o lib/page.xml',
  '--writesubtree lib -o lib/../page.xml',
])
  it(`writes nothing for ${flags}`, () => {
    const { status, files } = outcomeOf([process.execPath, MAIN, 'xsltproc'], `${flags} copy.xsl a.xml`);
    assert.deepEqual([status, files], [9, {}]);
  });

it('fails if standard output takes nothing', { skip: !existsSync('/dev/full') }, () => {
  const { status, stderr } = spawnSync(process.execPath, [MAIN, 'xsltproc', 'copy.xsl', 'a.xml'], {
    cwd: write(scratch(), FILES),
    stdio: ['ignore', openSync('/dev/full', 'w'), 'pipe'],
  });
  assert.equal(status, 11);
  assert.match(String(stderr), /cannot be written.*ENOSPC/);
});

it('fails if the disk fills in the middle of a result', { skip: withoutNamespaces() }, () => {
  const [cwd, disk] = [
    write(scratch(), { ...FILES, 'long.xml': `<a>${'a'.repeat(100_000)}</a>` }),
    scratch(),
  ];
  const script = `mount -t tmpfs -o size=16k none ${disk} && "$@" xsltproc copy.xsl long.xml > ${disk}/out`;
  const args = ['--map-root-user', '--mount', 'sh', '-c', script, 'sh', process.execPath, MAIN];
  assert.equal(spawnSync('unshare', args, { cwd }).status, 11);
});
