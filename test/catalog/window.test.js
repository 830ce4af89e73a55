import assert from 'node:assert/strict';
import { it } from 'node:test';
import { groupAt } from '../../dist/catalog/index/groups.js';
import { indexItems } from '../../dist/catalog/index/item-index.js';
import { itemsWithKey } from '../../dist/catalog/index/keys.js';
import { Records } from '../../dist/catalog/records.js';
import { selectItems } from '../../dist/catalog/index/selection.js';
import { cutWindow } from '../../dist/catalog/index/window.js';
import { Tree } from '../../dist/engine/xml/tree.js';
import { treeIn, xmlOf } from '../support/markup.js';

const windowIn = (tree, index, positions) => xmlOf(cutWindow(new Tree(tree), index, positions));

const SHOP = `<?p q?><s:shop xmlns:s="urn:s" xmlns="urn:d"><name>Ours</name>
  <s:voilà id="a&amp;b"><no> 1 </no><t>Amélie</t><t>Jeunet</t><img URL="x.jpg"/></s:voilà>
  <!-- <s:voilà> --><s:voilà id="c" colour="red"><t>Straße <b>Łódź</b></t><no>11</no></s:voilà><note/>
  <s:voilà/><s:voilà id="c"><t><no>5</no></t><no>1</no><t>ΟΔΟΣ it’s 日本</t></s:voilà>
<end/></s:shop>`;
const xml = treeIn(SHOP);

function positions(filter, rule = { item: 'voilà' }) {
  const selection = selectItems(indexItems(xml, rule), filter);
  return selection.slice(0, selection.total);
}

it('keeps namespaces and the other children, each in its place', () => {
  const index = indexItems(xml, { item: 's:voilà' });
  assert.equal(windowIn(xml, index, [0, 1, 2, 3]), SHOP);
  assert.equal(
    windowIn(xml, index, [2]),
    '<?p q?><s:shop xmlns:s="urn:s" xmlns="urn:d"><name>Ours</name><note/>\n  <s:voilà/>\n<end/></s:shop>',
  );
});

it('takes every child as an item by default', () => assert.equal(positions({}, {}).length, 7));

it('has a frame that does not grow with the catalog', () => {
  const { others, items } = indexItems(treeIn(`<a>${'\n<!-- c --><b/>'.repeat(1000)}</a>`), {});
  assert.deepEqual([groupAt(others, 0).length, items.length], [0, 1000]);
});

it('finds the end of an item that holds its namesake, or its end tag in a comment', () => {
  const nested = treeIn('<a><b><b>1</b><b/></b><b><!-- </b> --><?p </b>?></b><b>3</b></a>');
  const index = indexItems(nested, {});
  assert.deepEqual(
    [0, 1, 2].map((n) => windowIn(nested, index, [n])),
    ['<a><b><b>1</b><b/></b></a>', '<a><b><!-- </b> --><?p </b>?></b></a>', '<a><b>3</b></a>'],
  );
});

it('takes an empty root', () => {
  const empty = treeIn('<a/>');
  assert.equal(windowIn(empty, indexItems(empty, {}), []), '<a/>');
});

for (const [key, item, expected] of [
  [undefined, '1', [0]],
  ['no', '1', [0, 3]],
  ['no', '5', []],
  ['@id', 'a&b', [0]],
  ['@id', 'c', [1, 3]],
]) {
  it(`finds ${item} by the key ${key}`, () => {
    const index = indexItems(xml, { item: 'voilà', key });
    assert.deepEqual(itemsWithKey(new Records(new Tree(xml), index), index, item), expected);
  });
}

for (const [query, expected] of [
  ['JEUNET amelie', [0]],
  ['ame\u0301l', [0]],
  ['strasse lodz RED', [1]],
  ["οδοσ it's 本", [3]],
  ['amelie lodz', []],
  ['ameliejeunet', []],
  ['jpg', []],
  ['voila', []],
  ['.*', []],
]) {
  it(`searches for ${query}`, () => assert.deepEqual(positions({ query }), expected));
}
