import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { seeded } from '../../support/arbitraries.js';
import { range } from '../../support/fixtures.js';
import { textsOf } from '../../support/pages.js';
import { openFor, scratch, write } from '../../support/site.js';

// In a generated item, each "%" becomes a value of its own. "%en" and "%de" need to show only in that language.
const names = fc.constantFrom(
  ...'colour size note maker details info value text label data group tags tag title name description sortname'.split(
    ' ',
  ),
);
const attributes = fc
  .uniqueArray(fc.constantFrom('unit', 'type', 'code', 'ref', 'name', 'value', 'title'), { maxLength: 2 })
  .map((some) => some.map((name) => ` ${name}="%"`).join(''));
const tagged = (name, content) =>
  fc.tuple(name, attributes, content).map(([tag, more, inner]) => `<${tag}${more}>${inner}</${tag}>`);
const several = (one, minLength = 1) => fc.array(one, { minLength, maxLength: 3 }).map((all) => all.join(''));
const { field, content } = fc.letrec((tie) => ({
  content: fc.oneof(
    { maxDepth: 3 },
    fc.constant('%'),
    fc.constantFrom('', '% <b>%</b> %', '<p>%</p><p>%</p>', '% <q lang="fr">%</q> <q lang="it">%</q>'),
    fc.constantFrom('<p>%</p><p lang="fr">%</p>', '% <b>%</b> <place ref="%">%</place>'),
    several(tie('field')),
    several(tie('field')).map((fields) => `% ${fields} %`),
  ),
  field: fc.oneof(
    { maxDepth: 3 },
    tagged(names, fc.constant('%')),
    tagged(names, tie('content')),
    tagged(fc.constant('part'), tie('content')).map((one) => one + one),
    tie('content').map(
      (inner) => `<param name="Width" unit="%">% ${inner}</param><param name="Depth">%</param>`,
    ),
    fc.constantFrom(
      '<prop name="Finish" value="%"/><prop name="Grade" value="%">%</prop>',
      '<meta><key>Origin</key><value unit="%">%</value></meta><meta><key>Batch</key><value>%</value><by>%</by></meta>',
      '<dict><key>Width</key><string lang="en">%</string><key>Depth</key><string lang="de">%</string></dict>',
      '<fact code="a">%</fact><fact code="b" xml:lang="en">%en</fact><fact code="b" xml:lang="de">%de</fact>',
      '<author>%</author><author>%</author><author lang="fr">%</author>',
      '<care_en>%en</care_en><care_de>%de</care_de>',
    ),
  ),
}));
const items = fc
  .tuple(
    attributes,
    tagged(fc.constant('name'), fc.oneof(fc.constant('%'), content)),
    several(tagged(fc.constant('description'), content), 0),
    several(field, 0),
    fc.constantFrom('', '', '', '%'),
  )
  .map(([more, ...fields]) => `<product id="#"${more}>${fields.join('')}</product>`);

it("shows every public value on its item's page and in its JSON", async (test) => {
  const folder = scratch();
  const { get } = openFor(test, folder, { languages: ['en', 'de'], item: 'product', key: '@id' });
  let count = 0;
  const showsAll = async (item) => {
    const values = [];
    const fill = (n) => {
      let place = 0;
      return item.replace('#', `p${n}`).replace(/%(en|de)?/g, (_, language) => {
        const value = `Word ${n}x${(place += 1)}x`;
        if (n === 2) values.push({ value, language });
        return value;
      });
    };
    const name = `${(count += 1)}.xml`;
    write(folder, { [name]: `<products>${range(1, 4).map(fill).join('')}</products>` });
    for (const language of ['en', 'de']) {
      const url = `/${name}?item=p2&lang=${language}`;
      const [page] = textsOf((await get(url)).text, 'main');
      const json = JSON.stringify(JSON.parse((await get(`${url}&as=json`)).text).items[0].fields);
      const wanted = values
        .filter((one) => (one.language ?? language) === language)
        .map(({ value }) => value);
      const findMissing = (text) => wanted.filter((value) => !text.includes(value));
      assert.deepEqual({ page: findMissing(page), json: findMissing(json) }, { page: [], json: [] });
    }
  };
  await fc.assert(fc.asyncProperty(items, showsAll), seeded(400));
});
