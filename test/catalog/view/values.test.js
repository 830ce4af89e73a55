import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { parseAmounts } from '../../../dist/catalog/values/amounts.js';
import { parseLocalTimes } from '../../../dist/catalog/values/dates.js';
import { readable } from '../../../dist/catalog/view/values.js';
import { seeded } from '../../support/arbitraries.js';

it('writes dates and amounts for people, and leaves alone what could be misread', () => {
  for (const [name, text, expected] of [
    ['price', '1250000', '1,250,000'],
    ['price', '$1299.5', '$1,299.50'],
    ['price', '1299,00 €', '1\xa0299,00 €'],
    ['price', '12.5000', '12.50'],
    ['price', '0.0125', '0.0125'],
    ['price', '1,0080', '1,0080'],
    ['price', '1299', '1299'],
    ['price', '1.299', '1.299'],
    ['price', '1,299', '1,299'],
    ['postcode', '90210', '90210'],
    ['year', '1999', '1999'],
    ['year', '0', ''],
    ['date', '0000-00-00', ''],
    ['date', '20080701', '1 Jul 2008'],
    ['sku', '20080701', '20080701'],
    ['date', '2020-12-31T23:30:00-08:00', '31 Dec 2020, 23:30 -08:00'],
    ['date', 'Mon, 02 Jan 2006 10:00:05 GMT', '2 Jan 2006, 10:00:05 GMT'],
    ['date', 'Nov 09, 2004', '9 Nov 2004'],
    ['date', '2021-02-29', '2021-02-29'],
    ['date', '01/02/2008', '01/02/2008'],
  ])
    assert.equal(readable(text, [name], { withTime: true }), expected, text);
});

it('never changes the value of a price', () => {
  const prices = fc.stringMatching(/^\$?-?\d{1,9}([.,]\d{1,5})?( EUR)?$/);
  const valueOf = (text) => parseAmounts([text])[0];
  fc.assert(
    fc.property(prices, (text) => {
      assert.equal(valueOf(readable(text, ['price'], { withTime: false })), valueOf(text));
    }),
    seeded(3000),
  );
});

it('orders local dates and durations, if the column shows how to read them', () => {
  const isRising = (texts) => parseLocalTimes(texts)?.every((time, n, all) => !n || all[n - 1] < time);
  assert.deepEqual(
    [
      ['2/1/2020', '13/1/2020', '1/2/2020'],
      ['1/13/2020', '2/1/2020'],
      ['9:10', '47:25', '1:02:00'],
      ['1/2/2020', '2/1/2020'],
    ].map(isRising),
    [true, true, true, undefined],
  );
});
