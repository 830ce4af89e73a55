import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { it } from 'node:test';
import { pathToFileURL } from 'node:url';
import { compile, transform, TrifoldError } from 'trifold/xslt';
import { TrifoldError as OfTheServer } from '../../dist/engine/errors.js';
import { trifold } from '../support/process.js';
import { ROOT, scratch, write } from '../support/site.js';
import { atRoot, sheet, valueOf } from '../support/stylesheets.js';
import { DOCBOOK, withoutDocBook } from '../support/tools.js';

const TEXT = '<xsl:output method="text"/>';
const giving = (select, top = '') => atRoot(valueOf(select), top + TEXT);
const fileIn = (folder, name) => pathToFileURL(join(folder, name));

it('compiles once and transforms often, with parameters as values', () => {
  const compiled = compile(giving('concat(a, $p, boolean($p))', '<xsl:param name="p">-</xsl:param>'));
  const texts = [undefined, `1 + "'`, 0, false, 1.5].map(
    (p, n) => compiled.transform(`<a>${n}:</a>`, { params: { p } }).text,
  );
  assert.deepEqual(texts, ['0:-true', `1:1 + "'true`, '2:0false', '3:falsefalse', '4:1.5true']);
  assert.match(compiled.transform('<a/>', { params: { q: 1 } }).warnings[0].cause, /no parameter q/);
});

it('takes a string as decoded, bytes as declared, and encodes as xsl:output says', () => {
  const xml = '<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>';
  const xsl = atRoot(
    `<p>${valueOf('a')}€</p>`,
    '<xsl:output encoding="ISO-8859-1" omit-xml-declaration="yes"/>',
  );
  for (const input of [xml, Buffer.from(xml, 'latin1'), new Uint8Array(Buffer.from(xml, 'latin1')).buffer]) {
    const { text, bytes, mediaType } = transform(input, xsl);
    assert.deepEqual(
      [text, Buffer.from(bytes).toString('latin1'), mediaType],
      ['<p>é&#8364;</p>\n', text, 'application/xml'],
    );
  }
  assert.equal(transform('<a/>', atRoot('<html/>')).mediaType, 'text/html');
});

it('returns messages and secondary results, and writes nothing', () => {
  const xsl = atRoot(
    '<xsl:message>one</xsl:message><xsl:message>one</xsl:message><exsl:document href="b.txt" method="text">b</exsl:document>',
  );
  const folder = write(scratch(), { 'a.xsl': xsl });
  const { messages, documents } = transform('<a/>', fileIn(folder, 'a.xsl'));
  assert.deepEqual(
    [messages, documents['b.txt'].text, readdirSync(folder)],
    [['one', 'one'], 'b', ['a.xsl']],
  );
});

it('asks the loader for includes, DTDs and documents by their absolute URLs', () => {
  const files = {
    'https://site.test/xsl/part.xsl': sheet('<xsl:variable name="part">part </xsl:variable>'),
    'https://site.test/xsl/b.xml': Buffer.from('<b>b </b>'),
    'https://site.test/a.dtd': '<!ENTITY e "entity ">',
  };
  const load = (url) => files[url];
  const xsl = giving(
    "concat($part, document('b.xml'), a, count(document('')/*/*), count(document('gone.xml')))",
    '<xsl:include href="part.xsl"/>',
  );
  const compiled = compile(xsl, { url: 'https://site.test/xsl/a.xsl', load });
  const { text, messages } = compiled.transform('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>', {
    url: new URL('https://site.test/a.xml'),
    load,
  });
  assert.equal(text, 'part b entity 30');
  assert.match(messages.join(), /gone.xml is missing/);
});

it('lets a string read nothing, a stylesheet that is a file any local one, and a document only its folder', () => {
  const folder = write(scratch(), { 'secret.xml': '<s>secret</s>', 'docs/own.xml': '<o>own</o>' });
  const secret = fileIn(folder, 'secret.xml');
  symlinkSync(secret, join(folder, 'docs/link.xml'));
  const including = (url) => `<!DOCTYPE a [<!ENTITY e SYSTEM "${url}">]><a>&e;</a>`;
  const reading = giving(`concat(a, document('${secret}'))`);
  const script =
    '<xalan:component prefix="my"><xalan:script lang="javascript">function one() { return 1; }</xalan:script></xalan:component>';
  write(folder, { 'a.xsl': reading, 'script.xsl': giving('my:one()', script) });
  const asFile = (xml) => fileIn(write(folder, { 'docs/a.xml': xml }), 'docs/a.xml');

  assert.equal(transform('<a/>', reading, { url: fileIn(folder, 'a.xsl') }).text, '');
  assert.equal(transform(asFile(including('own.xml')), reading).text, 'own');
  assert.equal(transform('<a/>', fileIn(folder, 'a.xsl')).text, 'secret');
  assert.throws(
    () => compile(sheet(`<xsl:include href="${fileIn(folder, 'a.xsl')}"/>`)),
    /nothing may load it/,
  );
  for (const xml of [
    () => including(secret),
    ...[secret, '../secret.xml', 'link.xml'].map((url) => () => asFile(including(url))),
  ])
    assert.throws(() => transform(xml(), fileIn(folder, 'a.xsl')), /is missing, remote or outside/);
  assert.throws(() => transform('<a/>', giving('my:one()', script)), /not available/);
  assert.equal(transform('<a/>', fileIn(folder, 'script.xsl')).text, '1');
});

it('calls functions, which may transform in their turn', () => {
  const inner = compile(giving('concat(b, 0.1 + 0.2)'), { dialect: 'libxslt' });
  const functions = {
    'urn:my': {
      shout: (nodes) => String(nodes).toUpperCase(),
      last: (nodes) => nodes.at(-1),
      inner: (text) => inner.transform(`<b>${text}</b>`).text,
    },
  };
  const xsl = atRoot(
    `<xsl:for-each select="a/i">${valueOf("concat(my:shout(.), my:inner(string()), ., my:last(../i), ' ')")}</xsl:for-each>${valueOf('0.1 + 0.2')}`,
    TEXT,
  );
  assert.equal(
    transform('<a><i>x</i><i>y</i></a>', xsl, { functions }).text,
    'Xx0.3xy Yy0.3yy 0.30000000000000004',
  );
});

const COUNTDOWN = (call) =>
  sheet(`${TEXT}<xsl:param name="depth"/><xsl:template match="/"><xsl:call-template name="down"><xsl:with-param name="n" select="$depth"/></xsl:call-template></xsl:template>
<xsl:template name="down" match="a"><xsl:param name="n"/><xsl:choose><xsl:when test="$n = 0">0</xsl:when><xsl:otherwise>${call}</xsl:otherwise></xsl:choose></xsl:template>`);
const LESS = '<xsl:with-param name="n" select="$n - 1"/>';

for (const [way, call] of Object.entries({
  'by name': `<b><xsl:call-template name="down">${LESS}</xsl:call-template></b>`,
  'by a rule': `<b><xsl:apply-templates select="/a">${LESS}</xsl:apply-templates></b>`,
  'in a variable': `<xsl:variable name="rest"><xsl:for-each select="."><xsl:call-template name="down">${LESS}</xsl:call-template></xsl:for-each></xsl:variable>${valueOf('$rest')}`,
})) {
  it(`recurses 1,000 deep ${way}, and gives the line of a recursion that is too deep`, () => {
    const compiled = compile(COUNTDOWN(call));
    assert.equal(compiled.transform('<a/>', { params: { depth: 1000 } }).text, '0');
    assert.throws(() => compiled.transform('<a/>', { params: { depth: -1 } }), {
      name: 'TrifoldError',
      message: /^stylesheet:2: .*recurses/,
    });
    assert.equal(compiled.transform('<a/>', { params: { depth: 5 } }).text, '0');
  });
}

it('runs DocBook', { skip: withoutDocBook() }, () => {
  const xml = '<article><title>A</title><section><title>B</title><para>C</para></section></article>';
  assert.match(transform(xml, fileIn(DOCBOOK, 'html/docbook.xsl')).text, /Table of Contents.*<p>C<\/p>/s);
});

it('names what is wrong in its input, and works afterwards', () => {
  const compiled = compile(giving('concat(a, document(a/@href), my:run(string(a)))'), {
    functions: { 'urn:my': { run: (text) => (text === 'throw' ? assert.fail('no') : '') } },
  });
  const linking = '<a href="https://site.test/b.xml"/>';
  for (const [call, message] of [
    [() => compiled.transform(5), /document must be a string, bytes, a node or a file: URL, not a number/],
    [() => compiled.transform(new URL('https://site.test/')), /not https:/],
    [() => compiled.transform(fileIn(scratch(), 'gone.xml')), /gone.xml.*no such file/],
    [() => compiled.transform('<a>\n<b></a>'), /^document:2: .*mismatch/],
    [() => compiled.transform('<a/>', { parms: {} }), /no option "parms"/],
    [() => compiled.transform('<a/>', null), /options must be an object, not null/],
    [() => compiled.transform('<a/>', { params: { p: [1] } }), /parameter p must be .*, not an Array/],
    [() => compiled.transform('<a/>', { url: 'a.xml' }), /absolute URL/],
    [() => compiled.transform(linking, { load: () => assert.fail('broken') }), /b.xml: load failed: broken/],
    [() => compiled.transform(linking, { load: async () => '<b/>' }), /load gave a Promise/],
    [() => compiled.transform('<a>throw</a>'), /^stylesheet:1: The extension function run failed: no/],
    [() => compile(undefined), /stylesheet must be .*, not undefined/],
    [() => compile(giving('1'), { dialect: 'msxml' }), /no dialect "msxml"/],
    [() => compile(giving('1'), { functions: { 'urn:my': () => 1 } }), /must be an object/],
    [
      () => compile(atRoot('\n<xsl:for-each-group select="a" group-by="b"/>', '', '2.0')),
      /^stylesheet:2: .*needs XSLT 2.0 or 3.0/,
    ],
    [() => compile(giving('1 +')), /^stylesheet:1: .*not XPath 1.0/],
  ]) {
    assert.throws(
      call,
      (error) => (
        assert.match(error.message, message),
        error instanceof TrifoldError && error instanceof OfTheServer
      ),
    );
    assert.equal(compiled.transform('<a>fine</a>').text, 'fine');
  }
});

it('keeps a compiled stylesheet right when documents have brought very many names', () => {
  const compiled = compile(giving('count(a/known)'));
  const xml = `<a><known/>${Array.from({ length: 110_000 }, (_, n) => `<n${n}/>`).join('')}</a>`;
  assert.deepEqual(
    [xml, '<a><known/><known/></a>'].map((input) => compiled.transform(input).text),
    ['1', '2'],
  );
});

it('loads by require too, and loads nothing of the server', () => {
  const require = createRequire(import.meta.url);
  assert.equal(require('trifold/xslt').transform('<a>b</a>', giving('a')).text, 'b');
  const script =
    "require('trifold/xslt'); console.log(Object.keys(require.cache).map((file) => path.basename(file)).join())";
  assert.equal(
    String(spawnSync(process.execPath, ['-e', script], { cwd: ROOT }).stdout),
    'index.js,engine.cjs\n',
  );
});

it('runs the examples of its page in the docs, and each prints what its comment says', () => {
  const examples = Array.from(
    ['plugin', 'trifold-xslt']
      .map((name) => readFileSync(join(ROOT, `docs/reference/${name}.md`), 'utf8'))
      .join()
      .matchAll(/```js\n([^]*?)```/g),
    ([, code]) => code,
  );
  assert.ok(examples.length >= 3);
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/trifold'));
  symlinkSync(join(ROOT, 'dist/trifold-xslt'), join(folder, 'node_modules/trifold-xslt'));
  symlinkSync(join(ROOT, 'node_modules/fastify'), join(folder, 'node_modules/fastify'));
  for (const code of examples) {
    const { stdout, stderr } = spawnSync(process.execPath, ['example.mjs'], {
      cwd: write(folder, { 'example.mjs': code }),
      encoding: 'utf8',
    });
    assert.equal(
      stdout + stderr,
      Array.from(code.matchAll(/console\.log\(.*\); \/\/ (.*)/g), ([, text]) => `${text}\n`).join(''),
    );
  }
});

it('holds every input to its limit of size', () => {
  const [large, limit] = [`<a>${' '.repeat(2 ** 20)}</a>`, { maxDocumentMb: 1 }];
  const isOver = ({ fault }) => fault.code === 'limit-exceeded' && /1 MB \(maxDocumentMb\)/.test(fault.cause);
  const file = fileIn(write(scratch(), { 'a.xml': large }), 'a.xml');
  for (const input of [large, file])
    assert.throws(() => compile(giving('1'), limit).transform(input), isOver);
  const loading = compile(giving("count(document('b.xml'))"), {
    ...limit,
    url: 'https://a.example/',
    load: () => large,
  });
  assert.throws(() => loading.transform('<a/>'), isOver);
  assert.equal(compile(giving('1')).transform(large).text, '1');
});

it('keeps the messages that came before a fault', () => {
  const body = '<xsl:message>row 3</xsl:message><xsl:message terminate="yes">see above</xsl:message>';
  assert.throws(
    () => transform('<a/>', atRoot(body)),
    ({ fault }) => fault.messages[0] === 'row 3',
  );
  const cwd = write(scratch(), { 'a.xml': '<a/>', 'a.xsl': atRoot(body) });
  assert.match(trifold(['render', 'a.xml', '--stylesheet', 'a.xsl'], { cwd }).err, /row 3[^]*see above/);
});
