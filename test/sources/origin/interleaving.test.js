import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { it } from 'node:test';
import fc from 'fast-check';
import { TrifoldError } from '../../../dist/engine/errors.js';
import { DEFAULT_LIMITS } from '../../../dist/common/limits.js';
import { Metrics } from '../../../dist/common/metrics.js';
import { seeded } from '../../support/arbitraries.js';
import { toDownload } from '../../../dist/sources/origin/copy.js';
import { Store } from '../../../dist/sources/origin/store.js';

const policy = fc.record({
  control: fc.constantFrom(
    '',
    'no-cache',
    'max-age=0',
    'max-age=0, must-revalidate',
    'public',
    'max-age=600',
    'max-age=600, no-cache',
    'private, max-age=600',
    'no-store',
    'stale-if-error=600',
  ),
  field: fc.constantFrom('x-forwarded-user', 'x-forwarded-for', 'cookie', 'authorization'),
  varies: fc.boolean(),
  validator: fc.constantFrom('none', 'etag', 'date'),
});
const visit = fc.record({
  user: fc.constantFrom('ann', 'bob', 'cyd', undefined),
  outcome: fc.constantFrom('answers', 'answers', 'is down', 'fails'),
});

/** It answers by one header, and the scheduler decides when. */
function originFor({ control, field, varies, validator }, visits, scheduler) {
  return {
    async request({ headers }) {
      const [askedAt, user] = [performance.now(), String(headers[field])];
      const { outcome } = visits[headers['x-request-id']];
      await scheduler.schedule(Promise.resolve());
      if (outcome === 'is down') throw new TrifoldError({ code: 'origin-failed', cause: 'down' });
      const own = {
        'cache-control': control,
        vary: varies ? field : undefined,
        etag: validator === 'etag' ? `"${user}"` : undefined,
        'last-modified': validator === 'date' ? 'Sat, 01 Jan 2000 00:00:00 GMT' : undefined,
      };
      const isUnchanged = own.etag
        ? headers['if-none-match'] === own.etag
        : Boolean(headers['if-modified-since']);
      const status = outcome === 'fails' ? 503 : isUnchanged ? 304 : 200;
      return { status, headers: own, body: Readable.from([]), user, askedAt };
    },
  };
}

it("gives no client another's answer in any interleaving, beyond what the origin's headers allow", async () => {
  let served = 0;
  const property = fc.asyncProperty(
    policy,
    fc.array(visit, { minLength: 2, maxLength: 8 }),
    fc.scheduler(),
    async (rules, visits, scheduler) => {
      const store = new Store(originFor(rules, visits, scheduler), DEFAULT_LIMITS, new Metrics(), {
        warn: () => undefined,
      });
      const take = async ({ user, headers }) => toDownload(Buffer.from(user), headers);
      const answers = visits.map(async ({ user }, n) => {
        await scheduler.schedule(Promise.resolve());
        const request = {
          method: 'GET',
          target: '/n.xml',
          headers: { [rules.field]: user, 'x-request-id': n },
        };
        const { copy } = await store
          .get(request, take)
          .catch((error) => (assert.equal(error.message, 'down'), {}));
        return copy && String(copy.download.bytes);
      });
      const isForAll = rules.control === 'max-age=600' && !rules.varies;
      for (const [n, answer] of (await scheduler.waitFor(Promise.all(answers))).entries()) {
        const { user, outcome } = visits[n];
        if (outcome === 'answers') assert.ok(answer);
        const mayBeShared =
          isForAll && (rules.field !== 'authorization' || (!user && answer === 'undefined'));
        if (answer && !mayBeShared) assert.equal(answer, String(user));
        served += Number(Boolean(answer));
      }
    },
  );
  await fc.assert(property, seeded(1000));
  assert.ok(served > 0);
});
