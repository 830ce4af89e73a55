// Compares the time for a page in a small and a large catalog, in one run. See docs/measurements.md.
import { cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withServer } from './with-server.js';

const SIZES = [1_000, 100_000];
/** Of one length, because a name is part of every link and so decides how much fits a deck. */
const nameOf = (size: number): string => String(size).padStart(6, '0');
const WARM_UP = 60;
const SAMPLES = 200;

/** The query for the n-th request to a catalog of a size. Only the last kind ever repeats. */
const KINDS: Record<string, (n: number, size: number) => string> = {
  'New PC page': (n, size) => `start=${spread(n, size)}`,
  'New deck': (n, size) => `start=${spread(n, size)}`,
  'New item page': (n, size) => `item=${keyOf(spread(n, size))}`,
  'New search': (n, size) => `q=${keyOf(spread(n, size))}`,
  'Repeated page': () => 'start=1',
};

function spread(n: number, size: number): number {
  return 2 + Math.floor((n * (size - 60)) / (WARM_UP + SAMPLES));
}

function keyOf(position: number): number {
  return 1_000_000 + position;
}

/** The demo's DVDs over and over, each with a key of its own. */
async function catalogOf(size: number): Promise<string> {
  const demo = await readFile('catalogs/dvdlist.xml', 'utf8');
  const dvds = demo.match(/<dvd>[^]*?<\/dvd>/g) ?? [];
  const items = Array.from({ length: size }, (_, n) =>
    dvds[n % dvds.length]?.replace(/<ISBN>\d+/, `<ISBN>${keyOf(n + 1)}`),
  );
  return demo.replace(/<dvd>[^]*<\/dvd>/, () => items.join('\n'));
}

async function millisecondsFor(url: string, accept = 'text/html'): Promise<number> {
  const startedAt = performance.now();
  const response = await fetch(url, { headers: { accept } });
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return performance.now() - startedAt;
}

function printRow(name: string, [small = NaN, large = NaN]: number[]): void {
  console.log(`| ${name} | ${small.toFixed(1)} | ${large.toFixed(1)} | ${(large / small).toFixed(2)} |`);
}

const site = await mkdtemp(join(tmpdir(), 'trifold-bench-'));
try {
  for (const part of ['config', 'stylesheets', 'catalogs'])
    await cp(part, join(site, part), { recursive: true });
  for (const size of SIZES)
    await writeFile(join(site, 'catalogs', `${nameOf(size)}.xml`), await catalogOf(size));

  await withServer(site, async (origin) => {
    for (const page of ['booklist', 'cdlist', 'dvdlist', '']) await millisecondsFor(`${origin}/${page}`);
    console.log('| Milliseconds | 1,000 items | 100,000 items | Ratio |\n|---|--:|--:|--:|');
    const first: number[] = [];
    for (const size of SIZES) first.push(await millisecondsFor(`${origin}/${nameOf(size)}`));
    printRow('First page after an edit', first);

    for (const [name, queryFor] of Object.entries(KINDS)) {
      const accept = name === 'New deck' ? 'text/vnd.wap.wml' : undefined;
      const times = SIZES.map((): number[] => []);
      // The sizes take turns, so that a busy moment slows both alike.
      for (let n = 0; n < WARM_UP + SAMPLES; n += 1) {
        for (const [column, size] of SIZES.entries())
          times[column]?.push(
            await millisecondsFor(`${origin}/${nameOf(size)}?${queryFor(n, size)}`, accept),
          );
      }
      printRow(
        name,
        times.map((all) => all.slice(WARM_UP).sort((a, b) => a - b)[SAMPLES / 2] ?? NaN),
      );
    }
  });
} finally {
  await rm(site, { recursive: true });
}
