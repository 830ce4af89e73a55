import assert from 'node:assert/strict';
import { it } from 'node:test';
import { xsl } from '../support/fixtures.js';
import { textsOf } from '../support/pages.js';
import { trifold } from '../support/process.js';
import { openFor, scratch, write } from '../support/site.js';

const NAMES = ['Name', "Maker's town", 'Price'];
const GOODS = [
  ['Oak stool', 'Ely', '40'],
  ['Elm bench', 'Ayr', '120'],
  ['Ash ladder', 'Ely', '9'],
  ['Yew bowl', 'Ayr', '25'],
  ['Box spoon', 'Ely', '3'],
];
const each = (tag, spell) =>
  GOODS.map((values) => `<${tag}>${values.map((value, n) => spell(NAMES[n], value)).join('')}</${tag}>`).join(
    '',
  );
const cell = (_, value) => `<Cell><Data Type="String">${value}</Data></Cell>`;
const HEADER = `<Row>${NAMES.map((name) => cell('', name)).join('')}</Row>`;

const SPELLINGS = {
  'an attribute': each('doc', (name, value) => `<field name="${name}">${value}</field>`),
  'two attributes': each('doc', (name, value) => `<meta key="${name}" value="${value}"/>`),
  'a key before its value': each('dict', (name, value) => `<key>${name}</key><string>${value}</string>`),
  'two children': each('doc', (name, value) => `<spec><label>${name}</label><value>${value}</value></spec>`),
  'a header row': `<Table><Row>${cell('', 'Our goods')}</Row>${HEADER}${each('Row', cell)}<Row>${cell('', '')}</Row></Table>`,
  'definitions before the rows': `<META>${NAMES.map((name) => `<FIELD NAME="${name}"/>`).join('')}</META><SET>${each('ROW', cell)}</SET>`,
};
const titlesIn = ({ text }) =>
  textsOf(textsOf(text, 'tbody').length ? text.replace(/.*<tbody>/s, '') : '', 'th');

for (const [spelling, goods] of Object.entries(SPELLINGS)) {
  const folder = () => write(scratch(), { 'a.xml': `<root>${goods}</root>` });

  it(`takes ${spelling} for a field's name`, async (test) => {
    const { get } = openFor(test, folder());
    const list = await get('/a.xml');
    assert.deepEqual(
      titlesIn(list),
      GOODS.map(([name]) => name),
    );
    assert.deepEqual(textsOf(list.text, 'td').slice(0, 2), ['40', 'Ely']);
    assert.equal(titlesIn(await get('/a.xml?sort=-Price'))[0], 'Elm bench');
    assert.deepEqual(titlesIn(await get('/a.xml?q=price')), []);
    assert.deepEqual(titlesIn(await get('/a.xml?q=ayr+bowl')), ['Yew bowl']);
    const { text } = await get(`/${/href="([^"]*)">Elm bench/.exec(list.text)[1]}`);
    assert.deepEqual(
      [textsOf(text, 'h1'), textsOf(text, 'dt'), textsOf(text, 'dd')],
      [['Elm bench'], ["Maker's town", 'Price'], ['Ayr', '120']],
    );
  });

  it(`tells a stylesheet the value of a field that ${spelling} names`, async (test) => {
    const own = `<xsl:param name="Start"/><xsl:param name="CatalogInfo"/><xsl:param name="ItemInfo"/>
      <xsl:template match="/"><html><xsl:for-each select="$ItemInfo"><p><xsl:value-of select="title"/></p></xsl:for-each></html></xsl:template>`;
    const site = write(scratch(), {
      'config/XSLConfig.xml': `<Styles><Stylesheets><Stylesheet root="root" title="[Maker's town]">a.xsl</Stylesheet></Stylesheets></Styles>`,
      'stylesheets/a.xsl': xsl(own, '1.0'),
      'catalogs/a.xml': `<root>${goods}</root>`,
    });
    assert.deepEqual(
      textsOf((await openFor(test, site).get('/a.xml')).text, 'p'),
      GOODS.map(([, town]) => town),
    );
  });

  it(`lets a rule name a field that ${spelling} names`, async (test) => {
    const site = openFor(test, folder(), {
      key: 'Name',
      title: 'Price',
      facts: ['Name'],
      filter: ["[Maker's town]"],
    });
    assert.deepEqual(titlesIn(await site.get("/a.xml?Maker's+town=Ayr")), ['120', '25']);
    assert.deepEqual(textsOf((await site.get('/a.xml?item=Yew+bowl')).text, 'h1'), ['25']);
    assert.deepEqual(site.logged('matches nothing'), []);
  });
}

it('keeps a value under its header where cells are left out or merged', async (test) => {
  const rows = [
    `${cell('', 'Oak stool')}<Cell Index="3"><Data>40</Data></Cell>`,
    `<Cell MergeAcross="1"><Data>Elm bench</Data></Cell>${cell('', 7)}`,
    `<Cell number-columns-repeated="2"><Data>Ayr</Data></Cell>${cell('', 9)}`,
  ];
  const folder = write(scratch(), {
    'a.xml': `<Table>${HEADER}${rows.map((row) => `<Row>${row}</Row>`).join('')}</Table>`,
  });
  const { text } = await openFor(test, folder, { facts: ["[Maker's town]", 'Price'] }).get('/a.xml');
  assert.deepEqual(textsOf(text, 'td'), ['', '40', '', '7', 'Ayr', '9']);
});

it('gives each sheet of a workbook a list of its own', async (test) => {
  const tools = `<Row>${cell('', 'Weight')}${cell('', 'Title')}</Row><Row>${cell('', 2)}${cell('', 'Adze')}</Row>`;
  const sheet = (name, rows) => `<Worksheet Name="${name}"><Table>${rows}</Table></Worksheet>`;
  const folder = write(scratch(), {
    'a.xml': `<Workbook>${sheet('Goods', HEADER + each('Row', cell))}${sheet('Tools', tools)}</Workbook>`,
  });
  const { get } = openFor(test, folder);
  assert.equal(titlesIn(await get('/a.xml')).length, 5);
  assert.deepEqual(titlesIn(await get('/a.xml?item-kind=Tools')), ['Adze']);
});

it('searches names that are values, such as those of actors', async (test) => {
  const film = (title, ...cast) =>
    `<film><title>${title}</title>${cast.map((name) => `<actor name="${name}">lead</actor>`).join('')}</film>`;
  const films = film('Dusk', 'Ann', 'Bo') + film('Noon', 'Cy', 'Di') + film('Dawn', 'Ann', 'Ed');
  const { get } = openFor(test, write(scratch(), { 'a.xml': `<films>${films}</films>` }));
  assert.match((await get('/a.xml?q=ann')).text, /2 items/);
});

it("sorts another stylesheet's items by a named value, and leaves its header alone until one is named", async (test) => {
  const siteWith = (attributes) =>
    write(scratch(), {
      'config/XSLConfig.xml': `<Styles><Stylesheets><Stylesheet root="Table" ${attributes}>a.xsl</Stylesheet></Stylesheets></Styles>`,
      'stylesheets/a.xsl': xsl(
        '<xsl:param name="Start"/><xsl:template match="/"><html><p><xsl:value-of select="*/Row/Cell"/></p></html></xsl:template>',
        '1.0',
      ),
      'catalogs/a.xml': `<Table>${HEADER}${each('Row', cell)}</Table>`,
    });
  const first = async (attributes) =>
    textsOf((await openFor(test, siteWith(attributes)).get('/a.xml?sort=Price')).text, 'p');
  assert.deepEqual([await first('sort="Price"'), await first('')], [['Box spoon'], ['Name']]);
  assert.match(
    trifold(['check', siteWith('sort="Cost"')]).out,
    /"Cost" matches nothing; the first item holds Name, \[Maker's town], Price/,
  );
});
