import assert from 'node:assert/strict';
import { it } from 'node:test';
import { describeText, readPlainText } from '../../dist/catalog/texts.js';
import { toVocabulary } from '../../dist/catalog/vocabulary.js';
import { builtInVocabularies } from '../../dist/config/vocabularies.js';
import { Tree } from '../../dist/engine/xml/tree.js';
import { treeIn } from '../support/markup.js';
import { openFor, scratch, write } from '../support/site.js';

const describe = (xml) => describeText(new Tree(treeIn(xml)), builtInVocabularies());
const words = (xml) => readPlainText(new Tree(treeIn(xml)), builtInVocabularies());
const tei = (body, profile = '') =>
  `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>Tides</title><author>The editors</author></titleStmt><publicationStmt><date when="2020"/></publicationStmt></fileDesc><profileDesc>${profile}</profileDesc></teiHeader><text><body>${body}</body></text></TEI>`;
const ead = (components, attributes = '') =>
  `<ead ${attributes}><eadheader><eadid>7</eadid></eadheader><archdesc><did><unittitle>Tides</unittitle><origination><persname>Ann Lee</persname></origination><unitdate normal="18510302">Spring</unitdate></did><controlaccess><subject>Sea</subject></controlaccess><dsc>${components}</dsc></archdesc></ead>`;
const MODS = `<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo type="alternative"><title>Ebb</title></titleInfo><titleInfo><title>Tides</title></titleInfo><name><namePart type="family">Lee</namePart><namePart type="given">Ann</namePart></name><originInfo><dateIssued>1851-03-02</dateIssued></originInfo><subject><topic>Sea</topic></subject></mods>`;

const SAMPLES = {
  'a TEI letter': tei(
    '<p>Text</p>',
    '<correspDesc><correspAction type="received"><persName>Bo</persName></correspAction><correspAction type="sent"><persName><surname>Lee</surname><forename>Ann</forename></persName><date when="1851-03-02">Sunday</date></correspAction></correspDesc><textClass><keywords><term>Sea</term></keywords></textClass>',
  ),
  'TEI P4':
    '<TEI.2><teiHeader><fileDesc><titleStmt><title>Tides<note>So called</note></title><author>Ann Lee</author></titleStmt></fileDesc><profileDesc><creation><date value="1851-03-02"/></creation><textClass><keywords><list><item>Sea</item></list></keywords></textClass></profileDesc></teiHeader></TEI.2>',
  'EAD 2002': ead(''),
  EAD3: '<ead xmlns="http://ead3.archivists.org/schema/"><archdesc><did><unittitle>Tides</unittitle><origination><persname><part>Ann Lee</part></persname></origination><unitdatestructured><datesingle standarddate="1851-03-02"/></unitdatestructured></did><controlaccess><subject><part>Sea</part></subject></controlaccess></archdesc></ead>',
  JATS: '<article><front><article-meta><title-group><article-title>Tides</article-title></title-group><contrib-group><contrib contrib-type="editor"><name><surname>Bo</surname></name></contrib><contrib contrib-type="author"><name><surname>Lee</surname><given-names>Ann</given-names></name></contrib></contrib-group><pub-date><day>2</day><month>Mar</month><year>1851</year></pub-date><kwd-group><kwd>Sea</kwd></kwd-group></article-meta></front></article>',
  'DocBook 4':
    '<book><bookinfo><title>Tides</title><author><firstname>Ann</firstname><surname>Lee</surname><affiliation><orgname>Navy</orgname></affiliation></author><pubdate>2 March 1851</pubdate><keywordset><keyword>Sea</keyword></keywordset></bookinfo><chapter><para>Text</para></chapter></book>',
  MODS,
};

for (const [name, xml] of Object.entries(SAMPLES))
  it(`describes ${name}`, () =>
    assert.deepEqual(describe(xml), {
      title: 'Tides',
      authors: ['Ann Lee'],
      date: '1851-03-02',
      subjects: ['Sea'],
    }));

it('does not take a catalog or a record for a text, nor hide its remarks', async (test) => {
  const record =
    '<article><title>Saw</title><para>Sharp</para><price>5</price><remark>Oiled</remark></article>';
  assert.equal(describe(record), undefined);
  assert.equal(
    describe('<book><title>Soups</title><chapter><title>Leek</title></chapter></book>'),
    undefined,
  );
  const { get } = openFor(test, write(scratch(), { 'a.xml': record }));
  assert.match((await get('/a.xml')).text, /Oiled/);
});

it('splits words only where the format does', () => {
  const body =
    '<p><hi>W</hi><supplied>a</supplied>ter\n<lb break="no"/>\nfall<lb/>on<note>sic</note> st<choice><sic>a</sic> <corr>o</corr></choice>n<del>n</del>e</p><p>End</p>';
  assert.equal(words(tei(body)), 'Tides The editors Waterfall on sic stone End a n');
  assert.equal(words('<r id="x"><a>un<b>ü</b>ber</a><a>two</a></r>'), 'unüber two');
  assert.equal(words('<r><a b="one" c="two"/></r>'), 'one two');
});

async function readBody(test, xml, files = {}) {
  const { get } = openFor(test, write(scratch(), { 'a.xml': xml, ...files }));
  const { text } = await get('/a.xml');
  return /<div class="document">(.*?)(<details|<\/div>\s*<\/div>\s*<\/main)/s
    .exec(text)[1]
    .replaceAll('\n', '');
}

for (const [name, body, html] of [
  [
    'headings',
    '<div><div><head>A</head><div><head>B</head></div></div></div><div><head>C</head></div>',
    '<h2>A</h2><h3>B</h3><h2>C</h2>',
  ],
  ['verse', '<lg><l>A</l> <l>B</l></lg><lg><l>C</l></lg>', '<p>A<br>B</p><p>C</p>'],
  [
    'a list in a paragraph',
    '<p>A <hi>b <list><item>c</item></list></hi> d</p>',
    '<p>A</p><p><em>b</em></p><ul><li><em>c</em></li></ul><p>d</p>',
  ],
  [
    'a table',
    '<table><row role="label"><cell cols="2">A</cell></row><row><cell/><cell>B</cell></row></table>',
    '<table tabindex="0"><tr><th colspan="2">A</th></tr><tr><td></td><td>B</td></tr></table>',
  ],
  [
    'one reading',
    '<p>A <app><rdg>b</rdg><lem>c</lem></app>, <q>d</q></p>',
    '<p>A <span title="b">c</span>, “d”</p>',
  ],
  [
    'only safe links',
    '<p><ref target="javascript:x()">&lt;A</ref> <ptr target="https://b.example/"/></p>',
    '<p>&lt;A <a href="https://b.example/" rel="nofollow">https://b.example/</a></p>',
  ],
  ['very deep markup', `<p>${'<seg>'.repeat(200)}A${'</seg>'.repeat(200)}</p>`, '<p>A</p>'],
])
  it(`shows ${name}`, async (test) => assert.equal(await readBody(test, tei(body)), html));

it('gives a text as Markdown, with its notes and its header', async (test) => {
  const { get } = openFor(test, write(scratch(), { 'a.xml': tei('<p>A<note>B</note> <hi>c </hi>d</p>') }));
  const { text } = await get('/a.md');
  assert.match(
    text,
    /^# Tides\n\nThe editors · 2020\n\nA\[\\\[1\\?]]\(#note-1\) \*c\* d\n.*\) B\n.*Author:\*\* The editors/s,
  );
});

it('gives a phone the whole of a long text, in decks', async (test) => {
  const lines = Array.from({ length: 300 }, (_, n) => `Sentence ${n}.`);
  const body = `<p><ref target="b.xml?item=1">Link</ref></p>${lines.map((line) => `<p>${line}</p>`).join('')}`;
  const { get } = openFor(test, write(scratch(), { 'a.xml': tei(body) }));
  const decks = [];
  for (let url = 'a.xml'; url; url = /href="([^"]+)">More/.exec(decks.at(-1))?.[1])
    decks.push((await get(`/${url}`, 'PHONE')).text);
  assert.ok(decks.length > 2);
  assert.deepEqual(decks.join('').match(/Sentence \d+\./g), lines);
});

it('nests the components of a finding aid', async (test) => {
  const components =
    '<c01><did><container type="box" label="Mixed">1</container><unittitle>A</unittitle></did><c02><did><unitdate>1900</unitdate></did></c02></c01>';
  assert.match(
    await readBody(test, ead(components)),
    /<h2>A<\/h2><p class="field">.*Box:<\/strong> 1<\/p><h3>1900<\/h3>$/,
  );
});

it('leaves out what a format marks as not public', async (test) => {
  const component = '<c><did><unittitle>Hush</unittitle></did></c>';
  const files = {
    'a.xml': ead(component.replace('<c>', '<c audience="internal">'), 'xmlns="urn:isbn:1-931666-22-9"'),
    'b.xml': ead(component, 'audience="internal"'),
    'c.xml': '<article><title>T</title><para>A <remark>Hush</remark></para></article>',
  };
  const { get } = openFor(test, write(scratch(), files));
  for (const name of Object.keys(files)) {
    assert.equal((await get(`/${name}`)).status, 200);
    for (const url of [name, `${name}?raw`, name.replace('xml', 'json')])
      assert.doesNotMatch((await get(`/${url}`)).text, /Hush/, url);
  }
});

it('keeps a MODS collection a list', async (test) => {
  const xml = `<modsCollection xmlns="http://www.loc.gov/mods/v3">${MODS}${MODS.replace('Tides', 'Waves')}</modsCollection>`;
  assert.equal(describe(xml), undefined);
  const { get } = openFor(test, write(scratch(), { 'a.xml': xml }));
  assert.match((await get('/a.md')).text, /\[Waves].* \| Ann Lee \| 2 Mar 1851/);
});

it("reads an owner's format, and refuses an unknown kind of element", () => {
  const own = (elements) =>
    toVocabulary(JSON.stringify({ root: ['r'], document: { title: ['t'], elements } }));
  const tree = new Tree(treeIn('<r><t><a>B</a><a>c</a></t></r>'));
  assert.equal(describeText(tree, [own({ inline: 'a' })]).title, 'Bc');
  assert.throws(() => own({ slanted: 'a' }), /"slanted" of "elements" is not known/);
});
