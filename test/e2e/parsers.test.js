import assert from 'node:assert/strict';
import { it } from 'node:test';
import { createContext, Script } from 'node:vm';
import fc from 'fast-check';
import { TrifoldError } from '../../dist/engine/errors.js';
import { publicUrl } from '../../dist/sources/files/mount.js';
import { AskReader } from '../../dist/server/http/read-ask.js';
import { joinVary } from '../../dist/server/http/send.js';
import { readPageQuery } from '../../dist/render/page-query.js';
import { Query, withoutParameters } from '../../dist/render/query.js';
import { SaxonJS } from '../../dist/stylesheets/saxon/saxon-js.js';
import { toSaxonTree } from '../../dist/stylesheets/saxon/source-trees.js';
import { readCharset, parseCacheControl, removeHopByHop, isXml } from '../../dist/sources/origin/headers.js';
import { readProlog } from '../../dist/engine/xml/document.js';
import { EncodingError, toUtf8 } from '../../dist/engine/xml/encoding.js';
import { numberToString } from '../../dist/engine/xpath/numbers.js';
import { NotXPath1, parseXPath, splitTemplate } from '../../dist/engine/xpath/parse.js';
import { DATES } from '../../dist/engine/xslt/library/dates.js';
import { formatNumber } from '../../dist/engine/xslt/library/format-number.js';
import { seeded } from '../support/arbitraries.js';
import { escape } from '../support/fixtures.js';
import { treeIn, xmlOf } from '../support/markup.js';
import { atRoot, BARE, valueOf } from '../support/stylesheets.js';
import { withoutXsltproc } from '../support/tools.js';
import { transform, xsltproc } from '../support/transform.js';

const date = (name, ...args) => DATES[name].run({ textOf: String }, ...args);
const parse = (text) => xmlOf(treeIn(text));

const XPATH =
  `a p:b * / // . .. @ :: child $v ( ) [ ] , | - + div = != < 1 .5 " ' { } text() id( concat( é`.split(' ');

/** For each parser: the pieces that mean something to it, the one error that it may throw, and its uses. */
const PARSERS = {
  'request headers': [
    `text/html */* application/xml +xml , ; q= 0. 1 " ( ) Nokia android bot PHONE gzip compatible;`.split(
      ' ',
    ),
    undefined,
    (text) =>
      new AskReader({ current: () => ({ version: 1, languages: ['en', 'pt-BR'] }) }, 'x').readClient({
        'accept-language': text,
        accept: text,
        'user-agent': text,
        'accept-encoding': text.slice(0, 16_000),
        x: text,
      }),
  ],
  "an origin's headers": [
    `max-age = , ; " charset text/ +xml * // / \\ http://o ?`.split(' '),
    undefined,
    ...[readCharset, parseCacheControl, removeHopByHop, isXml].map(
      (read) => (text) => read({ 'content-type': text, 'cache-control': text, connection: text }),
    ),
    (text) => joinVary(text, 'Accept'),
    (text) => publicUrl({ basePath: '/a', upstream: { origin: 'http://o', basePath: '/b' } }, text),
  ],
  queries: [
    `q= start= & % + %ff 1 a`.split(' '),
    TrifoldError,
    (text) =>
      readPageQuery(
        new Query(`?q=a${text}b`),
        { pages: true, sort: ['a'], filter: ['a'], params: ['q'] },
        100,
      ),
    (text) => withoutParameters(`?${text}`, ['q']),
  ],
  prologs: [
    `<?xml <?xml-stylesheet ?> <!-- --> <!DOCTYPE PUBLIC SYSTEM [ ] < > a a= " ' encoding= \ufeff \0`.split(
      ' ',
    ),
    EncodingError,
    (text) => readProlog({ bytes: Buffer.from(text) }),
    (text) => readProlog({ bytes: Buffer.from(`<!DOCTYPE a PUBLIC ${text}><a ${text}>`) }),
    (text) => toUtf8({ bytes: Buffer.from(text) }),
  ],
  XPath: [XPATH, NotXPath1, parseXPath, splitTemplate],
  'pictures and dates': [
    `# 0 , . ; % ' E - P T 1 2024 : Z y M`.split(' '),
    undefined,
    (text) => formatNumber(-1234.5, text),
    (text) => [
      date('add', text, text),
      date('add', '2024', `P${text}`),
      date('sum', [text]),
      date('format-date', '2024-01-01', text),
    ],
  ],
};

/** Not a measure of speed: on input this long, a parser that is not linear takes minutes. */
const LONG = 200_000;
const WATCHDOG_MS = 15_000;
const [context, call] = [createContext(), new Script('work()')];
const watched = (work) => call.runInContext(Object.assign(context, { work }), { timeout: WATCHDOG_MS });

for (const [name, [pieces, allowed, ...uses]] of Object.entries(PARSERS)) {
  it(`neither crashes nor runs away on any ${name}`, () => {
    const survives = (text) => {
      watched(() => {
        for (const use of uses) {
          try {
            use(text);
          } catch (error) {
            if (!allowed || !(error instanceof allowed)) throw error;
          }
        }
      });
    };
    const piece = fc.constantFrom(' ', ...pieces);
    fc.assert(
      fc.property(
        fc.string({
          unit: fc.oneof(piece, piece, fc.string({ unit: 'binary', maxLength: 2 })),
          maxLength: 30,
        }),
        survives,
      ),
      seeded(300),
    );
    for (const unit of [' ', ...pieces]) survives(unit.repeat(LONG / unit.length));
    const repeated = fc.tuple(
      fc.string({ unit: piece, maxLength: 3 }),
      fc.string({ unit: piece, minLength: 2, maxLength: 3 }),
    );
    fc.assert(
      fc.property(repeated, ([start, unit]) => survives(start + unit.repeat(LONG / unit.length))),
      { ...seeded(25), endOnFailure: true },
    );
  });
}

it('writes any number so that it reads back, with no exponent', () =>
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => {
      assert.match(numberToString(number), /^-?\d+(\.\d+)?$/);
      assert.ok(Number(numberToString(number)) === number);
    }),
    seeded(1000),
  ));

const { content } = fc.letrec((tie) => {
  const text = fc
    .string({
      unit: fc.constantFrom('a', ' ', '\n', '\r', '\t', '<', '&', '"', 'é', '😀', '='),
      maxLength: 5,
    })
    .map(escape);
  const element = fc
    .tuple(
      fc.constantFrom('i', 'é', 'p:i'),
      fc.constantFrom('', ' xmlns="urn:d"', ' xmlns=""', ' p:k="" xml:lang="fi"'),
      text,
      tie('content'),
    )
    .map(([tag, more, value, inside]) => `<${tag} xmlns:p="urn:p"${more} k="${value}">${inside}</${tag}>`);
  const leaf = fc.oneof(
    text,
    fc.constantFrom('<i/>', '<!--<i >-->', '<?p <i >?>', '<?q?>', '<![CDATA[<i >]]>'),
  );
  return {
    content: fc
      .array(fc.oneof({ maxDepth: 3 }, leaf, element), { maxLength: 4 })
      .map((parts) => parts.join('')),
  };
});

it('builds the tree that SaxonJS would parse', () =>
  fc.assert(
    fc.property(content, (inside) => {
      const xml = parse(`<?before?><r>${inside}</r><!--after-->`);
      const outline = (tree) =>
        `${tree}/string-join((.//node() | .//@*) ! (count(ancestor::*) || name() || namespace-uri() || count(namespace::*) || '=' || string()), '|')`;
      const [ours, theirs] = [
        [outline('.'), toSaxonTree(treeIn(xml), '')],
        [outline('parse-xml($xml)'), null, { params: { xml } }],
      ];
      assert.equal(SaxonJS.XPath.evaluate(...ours), SaxonJS.XPath.evaluate(...theirs));
    }),
    seeded(60),
  ));

it('reads a large document as it reads a small one, and names the true line of an error', () => {
  const wrapped = (body) =>
    `<!DOCTYPE r [<!ENTITY e "é"><!ATTLIST r d CDATA ">">]><?p?><r>${body}</r><!--end-->`;
  fc.assert(
    fc.property(content, (inside) => {
      const item = `<i n="&e;">${'x'.repeat(500)}</i>${inside}\n`;
      const [, head, one, tail] = /^(.*?&gt;">)([^]*)(<\/r>.*)$/.exec(parse(wrapped(item)));
      assert.ok(parse(wrapped(item.repeat(5000))) === head + one.repeat(5000) + tail);
    }),
    { ...seeded(12), endOnFailure: true },
  );
  assert.throws(() => parse(wrapped(`${`<i>${'x'.repeat(500)}</i>\n`.repeat(9000)}&`)), /a.xml:9001: /);
});

it('gives generated XPath 1.0 the values that xsltproc does', { skip: withoutXsltproc() }, async () => {
  const nodes = fc.constantFrom(
    '*',
    'a',
    'b',
    'none',
    'a[2]',
    '*/@n',
    '//text()',
    '$nodes',
    '(a | b)[last()]',
    'b/preceding::*[1]',
  );
  const { value } = fc.letrec((tie) => {
    const [one, two] = [tie('value'), fc.tuple(tie('value'), tie('value'))];
    // No division and no exponent: there libxslt prints and reads numbers its own way.
    const operator = fc.constantFrom(...'or and = != < <= > >= + - *'.split(' '));
    return {
      value: fc.oneof(
        { maxDepth: 3 },
        fc.oneof(
          nodes,
          fc.constantFrom('0', '2', '1.5', "''", "'2'", "'x'", 'true()', '$number', '$half', '$nan', '$text'),
        ),
        fc.tuple(two, operator).map(([[left, right], sign]) => `(${left} ${sign} ${right})`),
        fc
          .tuple(fc.constantFrom('not', 'number', 'string', 'boolean', 'round', 'string-length'), one)
          .map(([name, argument]) => `${name}(${argument})`),
        fc
          .tuple(fc.constantFrom('contains', 'substring', 'starts-with'), two)
          .map(([name, pair]) => `${name}(${pair.join(', ')})`),
        one.map((test) => `count(*[${test}])`),
      ),
    };
  });
  const expressions = fc.sample(value, seeded(400));
  const parameters = Object.entries({
    nodes: '//a',
    number: '2',
    half: '3 div 2',
    nan: '0 div 0',
    text: "'1.50'",
  }).map(([name, select]) => `<xsl:param name="${name}" select="${select}"/>`);
  const stylesheet = atRoot(
    `<xsl:for-each select="r">${expressions.map((select) => `${valueOf(select)};`).join('')}</xsl:for-each>`,
    parameters.join('') + BARE,
  );
  const xml = '<r><a n="1">2</a><a n="x">1.5</a><b>x</b></r>';
  const [ours, theirs] = [(await transform(stylesheet, xml)).text, xsltproc(stylesheet, xml)].map((text) =>
    text.split(';'),
  );
  assert.equal(theirs.length, expressions.length + 1);
  assert.deepEqual(
    expressions.flatMap((select, n) =>
      ours[n] === theirs[n] ? [] : `${select}: ${ours[n]}, not ${theirs[n]}`,
    ),
    [],
  );
});
