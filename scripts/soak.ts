// Mixed classes, pages and searches while files are edited. It fails if memory does not level off.
// The argument is the number of minutes.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { catalogOf } from './catalog.js';
import { scratch, startTrifold } from './servers.js';

const MINUTES = Number(process.argv[2] ?? 10);
const CLIENTS = 6;
const ITEMS = 5000;
/** How much higher the last fifth may be than the third. Caches fill during the first two. */
const MOST_GROWTH = 1.03;
const MOST_MB = 300;
const AGENTS = ['Mozilla/5.0 (X11; Linux) Gecko Firefox/', 'Mozilla/4.0 (Windows CE; PPC) ', 'Nokia7110/'];

const site = scratch();
for (const part of ['config', 'stylesheets', 'catalogs']) cpSync(part, join(site, part), { recursive: true });
const large = catalogOf(ITEMS);
writeFileSync(join(site, 'catalogs/large.xml'), large);
const trifold = await startTrifold(site, scratch());
const endsAt = Date.now() + MINUTES * 60_000;
const statuses = new Map<number, number>();
let turn = 0;

async function browse(): Promise<void> {
  while (Date.now() < endsAt) {
    const n = (turn += 1);
    const item = 1 + ((n * 7919) % ITEMS);
    const paths = [
      `large.xml?start=${item}`,
      `large.xml?item=${1_000_000 + item}`,
      `large.xml?q=${item}`,
      'booklist.xml',
      '',
      'covers/64K/3001.jpg?depth=16',
      `missing-${n}`,
    ];
    const headers = { 'user-agent': `${AGENTS[n % AGENTS.length] ?? ''}${n}` };
    const response = await fetch(`${trifold.url}/${paths[n % paths.length] ?? ''}`, { headers });
    await response.arrayBuffer();
    statuses.set(response.status, (statuses.get(response.status) ?? 0) + 1);
  }
}

async function edit(name: string, seconds: number, change: (n: number) => string): Promise<void> {
  for (let n = 0; Date.now() + seconds * 1000 < endsAt; n += 1) {
    await sleep(seconds * 1000);
    writeFileSync(join(site, 'draft'), change(n));
    renameSync(join(site, 'draft'), join(site, name));
  }
}

async function watchMemory(): Promise<number[]> {
  const samples: number[] = [];
  while (Date.now() < endsAt) {
    samples.push(trifold.memory('VmRSS'));
    await sleep(1000);
  }
  const fifth = Math.floor(samples.length / 5);
  return [0, 1, 2, 3, 4].map((n) =>
    Math.round(samples.slice(n * fifth, (n + 1) * fifth).reduce((a, b) => a + b) / fifth),
  );
}

const [memory] = await Promise.all([
  watchMemory(),
  edit('catalogs/large.xml', 5, (n) => large.replace('A century', `Edit ${n}`)),
  edit('stylesheets/dvdlist.xsl', 30, (n) =>
    readFileSync('stylesheets/dvdlist.xsl', 'utf8').replace("'DVDs'", `'DVDs ${n}'`),
  ),
  edit('config/XSLConfig.xml', 20, (n) => `${readFileSync('config/XSLConfig.xml', 'utf8')}<!-- ${n} -->`),
  ...Array.from({ length: CLIENTS }, browse),
]);
await trifold.stop();

console.log(`Responses by status: ${JSON.stringify(Object.fromEntries(statuses))}`);
console.log(`Mean resident MB in each fifth, WebAssembly's included: ${memory.join(', ')}`);
assert.deepEqual([...statuses.keys()].sort(), [200, 404]);
assert.ok(Number(memory[4]) <= Number(memory[2]) * MOST_GROWTH, 'Memory did not level off');
assert.ok(Math.max(...memory) < MOST_MB, `Memory passed ${MOST_MB} MB`);
