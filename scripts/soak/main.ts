// Loads a server with all classes, pages and searches while its files are edited. The argument is the number of minutes, or 0 for only the second part.
// It fails if memory does not level off. It then adds the heaviest inputs, and fails if they block the event loop.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { catalogOf } from '../catalog.js';
import { scratch, startTrifold, type Server } from '../servers.js';
import { addHeavyFiles, visitHeavyFiles } from './heavy.js';

const MINUTES = Number(process.argv[2] ?? 10);
const HEAVY_MINUTES = 2;
const CLIENTS = 6;
const ITEMS = 5000;
/** How much higher the last fifth may be than the third. Caches fill during the first two. */
const MOST_GROWTH = 1.03;
const MOST_MB = 300;
const MOST_DELAY_MS = 100;
const AGENTS = ['Mozilla/5.0 (X11; Linux) Gecko Firefox/', 'Mozilla/4.0 (Windows CE; PPC) ', 'Nokia7110/'];

const site = scratch();
for (const part of ['config', 'stylesheets', 'catalogs']) cpSync(part, join(site, part), { recursive: true });
writeFileSync(join(site, 'catalogs/large.xml'), catalogOf(ITEMS));
const statuses = new Map<number, number>();
let turn = 0;

async function get({ url }: Server, path: string, headers: Record<string, string> = {}): Promise<Response> {
  const response = await fetch(`${url}/${path}`, { headers });
  statuses.set(response.status, (statuses.get(response.status) ?? 0) + 1);
  assert.equal(response.status, path.startsWith('missing') ? 404 : 200, path);
  return response;
}

async function browse(server: Server, endsAt: number): Promise<void> {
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
    await (await get(server, paths[n % paths.length] ?? '', headers)).arrayBuffer();
  }
}

async function edit(name: string, seconds: number, endsAt: number): Promise<void> {
  const text = readFileSync(join(site, name), 'utf8');
  for (let n = 0; Date.now() + seconds * 1000 < endsAt; n += 1) {
    await sleep(seconds * 1000);
    writeFileSync(join(site, 'draft'), text.replace(/A century|'DVDs|Which file/, `$& ${n}`));
    renameSync(join(site, 'draft'), join(site, name));
  }
}

function runMix(server: Server, endsAt: number): Promise<unknown> {
  return Promise.all([
    edit('catalogs/large.xml', 5, endsAt),
    edit('config/XSLConfig.xml', 20, endsAt),
    edit('stylesheets/dvdlist.xsl', 30, endsAt),
    ...Array.from({ length: CLIENTS }, () => browse(server, endsAt)),
  ]);
}

/** Returns the mean resident memory in each fifth of the run. */
async function measureMemory(): Promise<number[]> {
  const server = await startTrifold(site, scratch());
  const samples: number[] = [];
  const sampling = setInterval(() => samples.push(server.memory('VmRSS')), 1000);
  await runMix(server, Date.now() + MINUTES * 60_000);
  clearInterval(sampling);
  await server.stop();
  const fifth = Math.floor(samples.length / 5);
  return [0, 1, 2, 3, 4].map((n) =>
    Math.round(samples.slice(n * fifth, (n + 1) * fifth).reduce((a, b) => a + b) / fifth),
  );
}

/** Returns the longest delay in any server process. With a process for each core, pages also run on the main thread. */
async function measureDelay(): Promise<number> {
  await addHeavyFiles(site);
  const delays = scratch();
  const preload = new URL('watch-event-loop.js', import.meta.url);
  Object.assign(process.env, { SOAK_DELAYS: delays, NODE_OPTIONS: `--import ${preload.href}` });
  const server = await startTrifold(
    site,
    scratch(),
    '--processes',
    'auto',
    '--site-url',
    'https://example.org',
  );
  while (!(await fetch(`${server.url}/-/ready`)).ok) await sleep(100);
  for (const child of server.listChildren()) process.kill(child, 'SIGUSR2');

  const endsAt = Date.now() + HEAVY_MINUTES * 60_000;
  const visitHeavy = async (): Promise<void> => {
    for (let round = 0; Date.now() < endsAt; round += 1)
      await visitHeavyFiles((path, headers) => get(server, path, headers), round);
  };
  await Promise.all([runMix(server, endsAt), visitHeavy()]);
  await server.stop();
  const longest = readdirSync(delays).map((name) => Number(readFileSync(join(delays, name), 'utf8')));
  assert.ok(longest.length, 'No process reported its delays');
  return Math.round(Math.max(...longest));
}

const memory = MINUTES ? await measureMemory() : [];
console.log(`Responses by status: ${JSON.stringify(Object.fromEntries(statuses))}`);
console.log(`Mean resident MB in each fifth, WebAssembly's included: ${memory.join(', ')}`);
const delay = await measureDelay();
console.log(`Longest delay of the event loop with the heaviest inputs: ${delay} ms of CPU`);
assert.ok((memory[4] ?? 0) <= (memory[2] ?? 0) * MOST_GROWTH, 'Memory did not level off');
assert.ok(Math.max(...memory) < MOST_MB, `Memory passed ${MOST_MB} MB`);
assert.ok(delay < MOST_DELAY_MS, `The event loop was blocked for over ${MOST_DELAY_MS} ms`);
