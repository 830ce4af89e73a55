import assert from 'node:assert/strict';
import { after, it } from 'node:test';
import { styles, xsl } from '../../support/fixtures.js';
import { repeat, SECRET } from '../../support/private-catalogs.js';
import { open, scratch, write } from '../../support/site.js';

const post = (n) =>
  `<post id="p${n}"><title>${n % 3 ? 'Post' : 'SECRET'}${n}</title><stage>${n % 3 ? 'live' : n > 3 ? 'LIVE' : 'review'}</stage><body>Text</body></post>`;
const POSTS = `<db><posts>${repeat(6, post)}</posts><editors>${repeat(3, (n) => `<editor id="e${n}"><name>SECRET${n}</name><desk>${n}</desk></editor>`)}</editors></db>`;
const ORDERS = `<orders>${repeat(4, (n) => `<order id="o${n}"><title>${n > 1 ? 'SECRET' : 'Post'}${n}</title><token>t${n}</token></order>`)}</orders>`;
const titles = (declarations) =>
  xsl(
    `${declarations}<xsl:template match="/"><html><xsl:for-each select="//title"><p><xsl:value-of select="."/></p></xsl:for-each></html></xsl:template>`,
  );

const site = open(
  write(scratch(), {
    ...styles(
      `<Routes>
      <Route path="/view" source="data/posts.xml" query="stage=live"/>
      <Route path="/listed" source="data/posts.xml" item="post" filter="stage" query="stage=live"/>
      <Route path="/hidden" source="data/copy.xml" hide="stage" filter="stage" query="stage=live"/>
      <Route path="/paged" source="data/posts.xml" stylesheet="paged.xsl" item="post" query="stage=live"/>
      <Route path="/whole" source="data/posts.xml" stylesheet="whole.xsl" query="stage=live"/>
      <Route path="/posts.xml" query="stage=live"/>
      <Route path="/typo" source="data/posts.xml" query="stge=live"/>
      <Route path="/order/:t" source="data/orders.xml" query="token={t}"/>
      <Route path="/own/:t" source="data/orders.xml" stylesheet="whole.xsl" query="token={t}"/>
      <Route path="/keyed/:id" source="data/orders.xml" stylesheet="whole.xsl" query="item={id}"/>
      <Route path="/post/:id" source="data/posts.xml" query="item={id}"/>
    </Routes>`.replace('<Routes>', '<Stylesheets><Stylesheet root="*"/></Stylesheets><Routes>'),
    ),
    'stylesheets/paged.xsl': titles('<xsl:param name="Start"/>'),
    'stylesheets/whole.xsl': titles(''),
    'data/posts.xml': POSTS,
    'data/copy.xml': POSTS,
    'catalogs/posts.xml': POSTS,
    'data/orders.xml': ORDERS,
  }),
);
after(() => site.close());

const postsAt = async (url) => [...new Set((await site.get(url)).text.match(/(Post|SECRET)\d/g))];

for (const path of ['/view', '/listed', '/hidden', '/paged', '/whole', '/posts.xml'])
  it(`filters ${path} by the exact value, and no query widens that`, async () => {
    assert.deepEqual(await postsAt(path), ['Post1', 'Post2', 'Post4', 'Post5']);
    for (const query of [
      'stage=review',
      'stage=',
      'item=p3',
      'q=secret',
      'item-kind=editor',
      'item-kind=editor&item=e1',
      'raw',
    ])
      for (const accept of ['text/html', 'application/json', 'text/csv', 'application/xml'])
        assert.doesNotMatch(
          (await site.get(`${path}?${query}`, 'PC', { accept })).text,
          SECRET,
          `${query} ${accept}`,
        );
  });

it('shows the one record that a capture picks, and none for a wrong or blank one', async () => {
  for (const [route, right] of [
    ['order', 't1'],
    ['own', 't1'],
    ['keyed', 'o1'],
  ]) {
    assert.deepEqual(await postsAt(`/${route}/${right}`), ['Post1']);
    for (const wrong of ['wrong', '%20', '%00', right.toUpperCase(), `x%26token=t2`]) {
      const { status, text } = await site.get(`/${route}/${wrong}`);
      assert.ok([200, 404].includes(status), `${route} ${wrong} ${status}`);
      assert.doesNotMatch(text, /Post1|SECRET/, `${route} ${wrong}`);
    }
  }
});

it('gives no records for a field that the file lacks', async () => {
  assert.deepEqual(await postsAt('/typo'), []);
});

it("keeps an item's route to its own list", async () => {
  assert.equal((await site.get('/post/e1?item-kind=editor')).status, 404);
});
