// The parts of the benchmark that measure sorting, filters and the built-in view.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startTrifold } from '../servers.js';
import { medians, millisecondsFor, page } from './measure.js';
import { cacheHits, row, type Parts } from './report.js';

export const LIST_PARTS: Parts = {
  async sorted({ site, cache }) {
    const trifold = await startTrifold(site, cache);
    const [samples, warmUp] = [200, 100];
    const selections = {
      Sorted: 'sort=-price',
      Filtered: 'studio=Even',
      'Sorted and filtered': 'sort=title&studio=Even',
    };
    for (const [work, query] of Object.entries(selections)) {
      const newPageOf = (size: number): (() => Promise<number>) => {
        let n = 0;
        const step = Math.floor((size / 2 - 50) / (samples + warmUp));
        return () =>
          millisecondsFor(() => page(`${trifold.url}/paged-${size}.xml?${query}&start=${(n += step)}`));
      };
      const found = await medians({ large: newPageOf(100_000), small: newPageOf(1_000) }, samples, warmUp);
      row(`${work}, new page of 100,000 items`, found.large, '1,000 items', found.small, 'ms', '≤ 1.5');
    }
    assert.equal(await cacheHits(trifold), 0);
    row('Their highest resident memory', trifold.memory('VmHWM'), 'The target', 600, 'MB', '< 1');
    await trifold.stop();
  },

  async view({ site, cache }) {
    for (const size of [1_000, 100_000]) {
      const ruled = readFileSync(join(site, `catalogs/paged-${size}.xml`), 'utf8');
      writeFileSync(join(site, `catalogs/guessed-${size}.xml`), ruled.replace(/<!DOCTYPE.*/, ''));
    }
    const load = (name: string) => async (): Promise<number> => {
      const trifold = await startTrifold(site, cache);
      await page(`${trifold.url}/${name}-1000.xml`);
      const time = await millisecondsFor(async () => {
        assert.match(await page(`${trifold.url}/${name}-100000.xml`), /item=1000050/);
      });
      await trifold.stop();
      return time;
    };
    const found = await medians({ guessed: load('guessed'), ruled: load('paged') }, 3, 0);
    row(
      'Built-in view of 100,000 items, first page',
      found.guessed,
      'With a rule',
      found.ruled,
      'ms',
      '≤ 1.5',
    );
  },
};
