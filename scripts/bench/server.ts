// The parts of the benchmark that measure caches, paging and start-up.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { catalogOf } from '../catalog.js';
import { scratch, startTrifold, startWith } from '../servers.js';
import { medians, millisecondsFor, page, SECONDS, wrk } from './measure.js';
import { assertSameItems, cacheHits, row, type Parts } from './report.js';
import { startBare, writeOneLineSite } from './site.js';

const AGENTS = 5000;
/** The dist/cli/main.js of another build, to compare with. */
const { EARLIER } = process.env;

export const SERVER_PARTS: Parts = {
  async repeated({ site, cache, nginx }) {
    const trifold = await startTrifold(site, cache);
    const bare = await startBare(site, await page(`${trifold.url}/whole.xml`));
    await assertSameItems('/whole.xml', 100, trifold.url, bare.url, nginx.url, `${nginx.url}/cached`);
    const rate =
      (url: string, agents = 1) =>
      () =>
        wrk(`${url}/whole.xml`, 'agents', agents);
    const found = await medians({
      ours: rate(trifold.url),
      bare: rate(bare.url),
      agents: rate(trifold.url, AGENTS),
      nginx: rate(nginx.url),
      cached: rate(`${nginx.url}/cached`),
    });
    const work = 'Repeated page, 100 items';
    row(work, found.ours, 'nginx XSLT', found.nginx, 'req/s', '≥ 10');
    row(work, found.ours, 'Bare Fastify', found.bare, 'req/s', '≥ 0.7');
    row(work, found.ours, 'nginx `proxy_cache`', found.cached, 'req/s');
    row(
      `The same, ${AGENTS.toLocaleString('en')} User-Agents`,
      found.agents,
      'One User-Agent',
      found.ours,
      'req/s',
      '≥ 0.8',
    );
    await Promise.all([trifold.stop(), bare.stop()]);
  },

  async routes({ site, cache }) {
    const routed = scratch();
    for (const folder of ['config', 'stylesheets'])
      cpSync(join(site, folder), join(routed, folder), { recursive: true });
    cpSync(join(site, 'catalogs/whole.xml'), join(routed, 'data/whole.xml'));
    const misses = Array.from(
      { length: 199 },
      (_, n) => `<Route path="/:shop/section-${n}/*page" source="data/{page}.xml"/>`,
    );
    const routes = `<Routes>${misses.join('')}<Route path="/:name.xml" source="data/{name}.xml"/></Routes>`;
    const config = join(routed, 'config/XSLConfig.xml');
    writeFileSync(config, readFileSync(config, 'utf8').replace('</Styles>', `${routes}$&`));
    const [ours, plain] = [await startTrifold(routed, cache), await startTrifold(site, cache)];
    await assertSameItems('/whole.xml', 100, ours.url, plain.url);
    const found = await medians({
      routed: () => wrk(`${ours.url}/whole.xml`, 'agents', 1),
      plain: () => wrk(`${plain.url}/whole.xml`, 'agents', 1),
    });
    row('Repeated page behind 200 routes', found.routed, 'With none', found.plain, 'req/s', '≥ 0.9');
    await Promise.all([ours.stop(), plain.stop()]);
  },

  async fresh({ site, cache, nginx }) {
    const path = '/paged-10000.xml';
    const trifold = await startTrifold(site, cache);
    await assertSameItems(`${path}?start=1`, 50, trifold.url, nginx.url);
    let asked = 0;
    const found = await medians({
      async ours() {
        const hitsBefore = await cacheHits(trifold);
        const rate = await wrk(trifold.url + path, 'pages', asked);
        asked += Math.ceil(rate * SECONDS * 1.1) + 20;
        assert.ok((await cacheHits(trifold)) - hitsBefore <= 8, 'Each timed page must be new');
        return rate;
      },
      nginx: () => wrk(nginx.url + path, 'pages', 1),
    });
    row('New 50-item page of 10,000 items', found.ours, 'nginx XSLT', found.nginx, 'req/s', '≥ 10');
    await trifold.stop();
  },

  async scale({ site, cache }) {
    const trifold = await startTrifold(site, cache);
    const [samples, warmUp] = [600, 300];
    const newPageOf = (size: number): (() => Promise<number>) => {
      let n = 0;
      const step = Math.floor((size - 50) / (samples + warmUp));
      return () => millisecondsFor(() => page(`${trifold.url}/paged-${size}.xml?start=${(n += step)}`));
    };
    const found = await medians({ large: newPageOf(100_000), small: newPageOf(1_000) }, samples, warmUp);
    assert.equal(await cacheHits(trifold), 0);
    row('New page of 100,000 items', found.large, '1,000 items', found.small, 'ms', '≤ 1.5');
    await trifold.stop();
  },

  async loading({ site, cache }) {
    let peak = 0;
    const load = (size: number, command?: string) => async (): Promise<number> => {
      const trifold = await (command ? startWith(command, site, cache) : startTrifold(site, cache));
      await page(`${trifold.url}/paged-1000.xml`);
      const time = await millisecondsFor(() => page(`${trifold.url}/paged-${size}.xml`));
      if (!command) peak = Math.max(peak, trifold.memory('VmHWM'));
      await trifold.stop();
      return time;
    };
    const earlier: Record<string, () => Promise<number>> = EARLIER ? { earlier: load(100_000, EARLIER) } : {};
    const found = await medians<string>({ large: load(100_000), small: load(10_000), ...earlier }, 3, 0);
    const { large = NaN, small = NaN } = found;
    row('Loading 100,000 items', large, '10,000 items', small, 'ms', '≤ 12');
    if (found.earlier)
      row('Loading 100,000 items', large, 'The earlier release', found.earlier, 'ms', '≤ 0.5');
    row('Its highest resident memory', peak, 'The target', 400, 'MB', '< 1');
  },

  async small({ cache }) {
    const folder = scratch();
    writeFileSync(join(folder, 'a.xml'), catalogOf(5000).replace(/<!DOCTYPE.*/, ''));
    const trifold = await startTrifold(folder, cache);
    for (let n = 0; n < 1000; n += 4)
      await Promise.all([1, 2, 3, 4].map((more) => page(`${trifold.url}/a.xml?start=${n + more}`)));
    row(
      'Highest memory, 1,000 pages of a 3 MB file',
      trifold.memory('VmHWM'),
      'The target',
      256,
      'MB',
      '< 1',
    );
    await trifold.stop();
  },

  async start({ cache }) {
    const firstPage = (site: string, path: string, cacheDir: () => string) => async (): Promise<number> => {
      const startedAt = performance.now();
      const trifold = await startTrifold(site, cacheDir());
      await page(trifold.url + path);
      const time = performance.now() - startedAt;
      await trifold.stop();
      return time;
    };
    const found = await medians({
      demo: firstPage('.', '/dvdlist.xml', scratch),
      oneLine: firstPage(writeOneLineSite(), '/a.xml', scratch),
      warm: firstPage('.', '/figures.xml', () => cache),
      cold: firstPage('.', '/figures.xml', scratch),
    });
    row(
      "Start to the demo's DVD page, empty cache",
      found.demo,
      'A one-line site',
      found.oneLine,
      'ms',
      '≤ 2',
    );
    row("Restart to the demo's XSLT 3.0 page", found.warm, 'Empty compile cache', found.cold, 'ms');
  },
};
