// The parts of the benchmark that measure JSON and CSV.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startTrifold } from '../servers.js';
import { medians, millisecondsFor, page } from './measure.js';
import { cacheHits, row, type Parts } from './report.js';

export const FORMAT_PARTS: Parts = {
  async json({ site, cache }) {
    const ruled = readFileSync(join(site, 'catalogs/paged-10000.xml'), 'utf8');
    writeFileSync(join(site, 'catalogs/guessed-10000.xml'), ruled.replace(/<!DOCTYPE.*/, ''));
    const trifold = await startTrifold(site, cache);
    for (const [name, against] of [
      ['guessed', "The built-in view's HTML"],
      ['paged', 'A bare table of three fields'],
    ] as const) {
      const newPageOf = (query: string): (() => Promise<number>) => {
        let start = 0;
        return () =>
          millisecondsFor(() => page(`${trifold.url}/${name}-10000.xml?${query}start=${(start += 10)}`));
      };
      const found = await medians({ json: newPageOf('as=json&'), html: newPageOf('') }, 600, 300);
      assert.equal(await cacheHits(trifold), 0);
      row('New page of JSON, 50 items', found.json, against, found.html, 'ms', '≤ 1');
    }
    await trifold.stop();
  },

  async csv({ site, cache }) {
    const trifold = await startTrifold(site, cache);
    let start = 0;
    const newPage = (): Promise<number> =>
      millisecondsFor(() => page(`${trifold.url}/paged-100000.xml?start=${(start += 1)}`));
    const { alone } = await medians({ alone: newPage }, 200, 200);
    const before = trifold.memory('VmRSS');
    let [rows, peak] = [0, before];
    const state = { isSending: true };
    const download = async (): Promise<void> => {
      const { body } = await fetch(`${trifold.url}/paged-100000.xml?as=csv`, {
        headers: { 'accept-encoding': 'identity' },
      });
      for await (const piece of body as unknown as AsyncIterable<Uint8Array>) {
        rows += Buffer.from(piece).toString('latin1').split('\r').length - 1;
        peak = Math.max(peak, trifold.memory('VmRSS'));
      }
    };
    const downloaded = download().finally(() => (state.isSending = false));
    const times: number[] = [];
    while (state.isSending) times.push(await newPage());
    await downloaded;
    assert.equal(rows, 100_001);
    const meanwhile = times.sort((a, b) => a - b)[times.length >> 1] ?? NaN;
    row('Memory that CSV of 100,000 items adds', peak - before, 'The target', 100, 'MB', '< 1');
    row('A new page while that is sent', meanwhile, 'With nothing else', alone, 'ms');
    await trifold.stop();
  },
};
