import assert from 'node:assert/strict';
import type { Server } from '../servers.js';
import { page } from './measure.js';

const show = (figure: number): string => figure.toLocaleString('en', { maximumSignificantDigits: 3 });

export function row(
  work: string,
  ours: number,
  other: string,
  theirs: number,
  unit: string,
  target = '',
): void {
  console.log(
    `| ${work} | ${show(ours)} ${unit} | ${other} | ${show(theirs)} ${unit} | ${show(ours / theirs)} | ${target} |`,
  );
}

export function ratioRow(work: string, ratio: number, other: string, target: string): void {
  console.log(`| ${work} | | ${other} | | ${show(ratio)} | ${target} |`);
}

export function geometricMean(ratios: number[]): number {
  return ratios.reduce((product, ratio) => product * ratio) ** (1 / ratios.length);
}

export async function assertSameItems(path: string, count: number, ...urls: string[]): Promise<void> {
  const rowsAt = async (url: string): Promise<string[]> =>
    (await page(url + path)).replaceAll('>\n<', '><').match(/<tr>.*?<\/tr>/g) ?? [];
  const [ours = [], ...others] = await Promise.all(urls.map(rowsAt));
  assert.equal(ours.length, count);
  for (const theirs of others) assert.deepEqual(theirs, ours);
}

export async function cacheHits({ url }: Server, cache = 'page'): Promise<number> {
  const metrics = await page(`${url}/-/metrics`);
  return Number(new RegExp(`cache_hits_total\\{cache="${cache}"\\} (\\d+)`).exec(metrics)?.[1] ?? 0);
}

/** What every part of the benchmark is given. */
export interface Bench {
  site: string;
  /** A folder for compiled stylesheets. */
  cache: string;
  nginx: Server;
}

export type Parts = Record<string, (bench: Bench) => Promise<void>>;
