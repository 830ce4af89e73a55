// The parts of the benchmark that measure the XSLT 1.0 engine.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { startTrifold, type Server } from '../servers.js';
import { medians, millisecondsFor, page, wrk } from './measure.js';
import { assertSameItems, cacheHits, geometricMean, ratioRow, row, type Parts } from './report.js';
import { WORKLOADS } from './workloads.js';

const DOCBOOK = '/usr/share/xml/docbook/stylesheet/docbook-xsl/html/docbook.xsl';
const NMAP = '/usr/share/nmap/nmap.xsl';
const BY_LIBRARY = `const [xml, xsl] = process.argv.slice(1).map((file) => require('node:fs').readFileSync(file));
process.stdout.write(require('trifold/xslt').transform(xml, xsl).bytes);`;
/** An edit is looked for only this often, so a shorter wait would time that and not the work. */
const SETTLE_MS = 1500;

/** Each process compiles the whole path for itself, on cores that are busy. */
const PROXY_WARM_UP = 7;
/** Trifold gets as many processes as nginx has workers. */
const TWO_PROCESSES = ['--processes', '2'];

function targetFor(workload: string): string {
  if (/^(identity|prose)/.test(workload)) return '≥ 2';
  return /^(sort|split|strings|indent)/.test(workload) ? '≥ 2.5' : '≥ 1';
}

const rateAt = (url: string, seconds?: number) => (): Promise<number> => wrk(url, 'agents', 1, seconds);
const running =
  (...args: string[]) =>
  (): Promise<number> =>
    millisecondsFor(() => promisify(execFile)(process.execPath, args));

export const ENGINE_PARTS: Parts = {
  async uncached({ site, cache, nginx }) {
    const trifold = await startTrifold(site, cache, '--page-cache-mb', '0');
    for (const [path, size, target] of [
      ['/compact.xml', '30 KB', '≥ 1.5'],
      ['/whole.xml', '60 KB', '≥ 2'],
    ] as const) {
      await assertSameItems(path, 100, trifold.url, nginx.url);
      const found = await medians({ ours: rateAt(trifold.url + path), nginx: rateAt(nginx.url + path) });
      row(`Whole ${size}, page cache off`, found.ours, 'nginx XSLT', found.nginx, 'req/s', target);
    }
    assert.equal(await cacheHits(trifold), 0);
    await trifold.stop();
  },

  async proxy({ site, cache, nginx }) {
    const trifold = await startTrifold(site, cache, '--upstream', `${nginx.url}/origin`, ...TWO_PROCESSES);
    const other = `${nginx.url}/proxied`;
    for (const [path, size] of [
      ['/compact.xml', '30 KB'],
      ['/unique.xml', '60 KB'],
    ] as const) {
      await assertSameItems(path, 100, trifold.url, other);
      const found = await medians(
        { ours: rateAt(trifold.url + path), nginx: rateAt(other + path) },
        undefined,
        PROXY_WARM_UP,
      );
      row(
        `As a proxy, ${size}, each new`,
        found.ours,
        'nginx XSLT as a proxy',
        found.nginx,
        'req/s',
        '≥ 1.3',
      );
    }
    assert.equal((await cacheHits(trifold)) + (await cacheHits(trifold, 'origin')), 0);
    await trifold.stop();
  },

  async workloads({ site, cache, nginx }) {
    const trifold = await startTrifold(site, cache, '--page-cache-mb', '0', ...TWO_PROCESSES);
    const ratios: number[] = [];
    for (const name of WORKLOADS) {
      const [ours, theirs] = [trifold, nginx].map(({ url }) => `${url}/${name}.xml`) as [string, string];
      // The two write a declaration, a DOCTYPE and line breaks each in their own way.
      const essence = async (url: string): Promise<string> =>
        (await page(url)).replace(/<[?!][^>]*>|\s+/g, '');
      assert.ok((await essence(ours)) === (await essence(theirs)), `The results of ${name} differ`);
      const found = await medians({ ours: rateAt(ours, 2), nginx: rateAt(theirs, 2) }, 3);
      ratios.push(found.ours / found.nginx);
      row(`Workload \`${name}\``, found.ours, 'nginx XSLT', found.nginx, 'req/s', targetFor(name));
    }
    ratioRow('Their geometric mean', geometricMean(ratios), 'nginx XSLT', '≥ 2.5');
    await trifold.stop();
  },

  async cold({ site }) {
    const rendering = (stylesheet: string, name: string, xml: string): (() => Promise<number>) => {
      writeFileSync(join(site, name), xml);
      return running('dist/cli/main.js', 'render', join(site, name), '--stylesheet', stylesheet);
    };
    const found = await medians(
      {
        nmap: rendering(
          NMAP,
          'scan.xml',
          '<nmaprun><host><status state="up"/><address addr="192.0.2.1"/></host></nmaprun>',
        ),
        docbook: rendering(
          DOCBOOK,
          'article.xml',
          '<article><title>A</title><section><title>B</title><para>C</para></section></article>',
        ),
        library: running('-e', BY_LIBRARY, join(site, 'scan.xml'), NMAP),
        node: running('-e', '0'),
      },
      9,
    );
    row("Cold `render`, nmap's stylesheet", found.nmap, '`node -e 0`', found.node, 'ms', '≤ 5');
    row(
      "Cold `render`, nmap's stylesheet",
      found.nmap,
      'The same by `trifold/xslt`',
      found.library,
      'ms',
      '≤ 1.5',
    );
    row('Cold `render`, DocBook', found.docbook, '`node -e 0`', found.node, 'ms', '≤ 30');
  },

  async edit({ site, cache }) {
    const trifold: Server = await startTrifold(site, cache);
    let edits = 0;
    const editing = (name: string, word: string) => async (): Promise<number> => {
      const mark = `${word} ${(edits += 1)}`;
      const original = readFileSync(join(site, name), 'utf8');
      writeFileSync(join(site, name), original.replace(new RegExp(`>${word}( \\d+)?<`), `>${mark}<`));
      await sleep(SETTLE_MS);
      return millisecondsFor(async () => {
        assert.ok((await page(`${trifold.url}/whole.xml`)).includes(mark));
      });
    };
    const found = await medians(
      {
        stylesheet: editing('stylesheets/table.xsl', 'DVDs'),
        catalog: editing('catalogs/whole.xml', 'Casablanca'),
      },
      7,
      2,
    );
    row(
      'First page after a stylesheet edit',
      found.stylesheet,
      'After a catalog edit',
      found.catalog,
      'ms',
      'about 1',
    );
    await trifold.stop();
  },
};
