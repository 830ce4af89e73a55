// The part of the benchmark that measures a collection of 10,000 TEI texts of 30 KB.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { scratch, startTrifold, type Server } from '../servers.js';
import { medians, millisecondsFor, page } from './measure.js';
import { row, type Parts } from './report.js';

const VOCABULARY = 50_000;
const FILE_BYTES = 30_000;
/** Linux counts a process's CPU time in hundredths of a second. */
const TICK_MS = 10;

let seed = 1;
const random = (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;

/** The word of a rank. Commoner words are shorter, and some have an accent. */
const WORDS = Array.from({ length: VOCABULARY }, (_, rank) =>
  Array.from((rank + 1).toString(20), (digit) => {
    const n = parseInt(digit, 20);
    return 'bcdfghjklmnpqrstvwxz'.charAt(n) + 'aeiouaeiouaeiouaeioé'.charAt((n + rank) % 20);
  }).join(''),
);

/** Words are drawn by Zipf's law, as in a natural language. */
function writeWords(count: number): string {
  return Array.from({ length: count }, () => WORDS[Math.floor(VOCABULARY ** random()) - 1]).join(' ');
}

function writeText(n: number, ending = ''): string {
  let body = '';
  while (body.length < FILE_BYTES - 500)
    body += `<p>${writeWords(30)}, <hi>${writeWords(2)}</hi> ${writeWords(25)} <persName>${writeWords(1)}</persName>.</p>\n`;
  const about = `<title>Letter ${n}</title><author>Writer ${n % 40}</author>`;
  const header = `<fileDesc><titleStmt>${about}</titleStmt></fileDesc><profileDesc><creation><date when="${1700 + (n % 200)}"/></creation></profileDesc>`;
  return `<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader>${header}</teiHeader><text><body>${body}<p>${ending}</p></body></text></TEI>`;
}

function writeFolder(count: number): string {
  const folder = join(scratch(), 'letters');
  mkdirSync(folder);
  for (let n = 0; n < count; n += 1) writeFileSync(join(folder, `${n}.xml`), writeText(n));
  return folder;
}

/** The sum of a figure from /proc, over the server and its child processes. */
function sumOverProcesses(server: Server, read: (pid: number) => number): number {
  return [server.pid, ...server.listChildren()].reduce((sum, pid) => sum + read(pid), 0);
}

function readCpuMs(server: Server): number {
  return sumOverProcesses(server, (pid) => {
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ').slice(13, 15);
    return TICK_MS * (Number(user) + Number(system));
  });
}

function readMemoryMb(server: Server): number {
  return sumOverProcesses(
    server,
    (pid) => Number(/^Pss:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1]) / 1024,
  );
}

export const COLLECTION_PARTS: Parts = {
  async collection({ cache }) {
    const [large, small] = [writeFolder(10_000), writeFolder(1_000)];
    const idle = await startTrifold(small, cache);
    await page(`${idle.url}/1.xml`);
    const idleMb = readMemoryMb(idle);
    const server = await startTrifold(large, cache);
    const before = readCpuMs(server);
    assert.match(await page(`${server.url}/`), /10,000/);
    row(
      'First index of 10,000 texts, CPU',
      (readCpuMs(server) - before) / 1000,
      'The target',
      30,
      's',
      '< 1',
    );

    let n = 0;
    const timePage = (toQuery: () => string) => () =>
      millisecondsFor(() => page(`${server.url}/?${toQuery()}`));
    // A word of rank 100 is in nearly every text, and one of rank 5,000 in about one in twelve.
    const searchFrom = (rank: number): (() => Promise<number>) =>
      timePage(() => `q=${encodeURIComponent(WORDS[rank + n] ?? '')}`);
    const pages = {
      list: timePage(() => `start=${10 * (n += 1)}`),
      rare: searchFrom(5000),
      common: searchFrom(20),
    };
    const { list, rare, common } = await medians(pages, 100, 50);
    row('New search page, a word in few texts', rare, 'New list page', list, 'ms', '≤ 3');
    row('New search page, a word in most texts', common, 'New list page', list, 'ms', '≤ 3');
    row(
      'Memory over a server with no collection',
      readMemoryMb(server) - idleMb,
      'The target',
      150,
      'MB',
      '< 1',
    );

    await page(`${idle.url}/`);
    const editIn = (folder: string, one: Server) => async (): Promise<number> => {
      const word = `edit${(n += 1)}`;
      writeFileSync(join(folder, '7.xml'), writeText(7, word));
      await sleep(2000);
      const start = readCpuMs(one);
      assert.match(await page(`${one.url}/?q=${word}`), /Letter 7</);
      return readCpuMs(one) - start;
    };
    const edits = await medians({ large: editIn(large, server), small: editIn(small, idle) }, 5);
    row('An edit among 10,000 texts, CPU', edits.large, '1,000 texts', edits.small, 'ms', '≈ 1');
    await Promise.all([server.stop(), idle.stop()]);
  },
};
