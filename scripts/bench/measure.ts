import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const ACCEPT = 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8';
const ROUNDS = Number(process.env.ROUNDS ?? 5);
export const SECONDS = 3;

export async function page(url: string): Promise<string> {
  const response = await fetch(url, { headers: { accept: ACCEPT, 'accept-encoding': 'identity' } });
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return response.text();
}

export async function millisecondsFor(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await work();
  return performance.now() - startedAt;
}

/** Requests a second, with eight connections. */
export async function wrk(
  url: string,
  script: 'agents' | 'pages',
  argument: number,
  seconds = SECONDS,
): Promise<number> {
  const flags = [
    '-t1',
    '-c8',
    `-d${seconds}s`,
    '--timeout',
    '30s',
    '-H',
    `Accept: ${ACCEPT}`,
    '-s',
    `scripts/bench/${script}.lua`,
  ];
  const { stdout } = await promisify(execFile)('wrk', [...flags, url, '--', String(argument)]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests to ${url} failed:\n${stdout}`);
  // The requests that wrk abandons must not slow whoever is next.
  await Promise.all(Array.from({ length: 8 }, () => page(`${url}?start=1`)));
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}

/** The contestants take turns, so that a busy moment slows all alike. The first turns only warm them up. */
export async function medians<Name extends string>(
  contestants: Record<Name, () => Promise<number>>,
  rounds = ROUNDS,
  warmUp = 1,
): Promise<Record<Name, number>> {
  const runs = Object.entries<() => Promise<number>>(contestants).map(([name, run]) => ({
    name,
    run,
    results: [] as number[],
  }));
  for (let round = 0; round < warmUp + rounds; round += 1)
    for (const { run, results } of runs) results.push(await run());
  const middle = (results: number[]): number =>
    results.slice(warmUp).sort((a, b) => a - b)[Math.floor(rounds / 2)] ?? NaN;
  return Object.fromEntries(runs.map(({ name, results }) => [name, middle(results)])) as Record<Name, number>;
}
