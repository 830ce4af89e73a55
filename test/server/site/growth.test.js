// Each input is so large that work which grew with its square would end at the server's time limit.
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { DerivedCache, makeGroupKey } from '../../../dist/server/site/cache.js';
import { range, xsl } from '../../support/fixtures.js';
import { openFor, scratch, write } from '../../support/site.js';
import { instruction, podcast } from '../../support/web-root.js';

const styled = (document, body) => ({
  'a.xml': instruction('a.xsl') + document,
  'a.xsl': xsl(`<xsl:template match="/"><html>${body}</html></xsl:template>`, '1.0'),
});
const fields = range(1, 20_000)
  .map((n) => `<f${n}>${n}</f${n}>`)
  .join('');

const CASES = {
  'records with thousands of fields': [
    { 'a.xml': `<a>${`<r><name>Wide</name>${fields}</r>`.repeat(3)}</a>` },
    /Wide/,
  ],
  'a feed entry with deeply nested HTML': [
    { 'a.xml': podcast(1, () => `${'<div>'.repeat(200_000)}deep`) },
    /deep/,
  ],
  'a long address': [
    styled(`<a>${`${'A'.repeat(64)}\n`.repeat(30_000)}</a>`, '<img src="data:,{a}"/>'),
    /A%0AA/,
  ],
  'each letter of a long text with an emoji': [
    styled(
      `<a t="😀${'a'.repeat(150_000)}z">${'<i/>'.repeat(150_002)}</a>`,
      `<xsl:variable name="t" select="string(a/@t)"/>
      <xsl:value-of select="count(a/i[substring($t, position(), 1) = 'a'])"/>`,
    ),
    /150000/,
  ],
};
for (const [title, [files, expected]] of Object.entries(CASES))
  it(`shows ${title}`, async (test) => {
    const { status, text } = await openFor(test, write(scratch(), files)).get('/a.xml');
    assert.equal(status, 200);
    assert.ok(expected.test(text));
  });

it('forgets one group of entries, and keeps the others', async () => {
  const cache = new DerivedCache({ maxBytes: 1e6 });
  const keys = ['a', makeGroupKey('a', '1'), 'ab', makeGroupKey('ab', '1')];
  const valuesWith = (value) => Promise.all(keys.map((key) => cache.get(key, async () => value)));
  await valuesWith('old');
  cache.forget('a');
  assert.deepEqual(await valuesWith('new'), ['new', 'new', 'old', 'old']);
});
