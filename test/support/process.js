import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { CACHE_DIR, ROOT, scratch } from './site.js';
import { send, until } from './sockets.js';

export const MAIN = join(ROOT, 'dist/cli/main.js');

export const ENV = { PATH: process.env.PATH, TRIFOLD_CACHE_DIR: CACHE_DIR };

/** Runs the command to its end. */
export function trifold(args, options) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], {
    cwd: scratch(),
    env: ENV,
    timeout: 120_000,
    ...options,
  });
  return { status, bytes: stdout, out: stdout.toString(), err: stderr.toString() };
}

/** `trifold serve` as a process, killed when the test ends. */
export async function startServer(test, args, env = {}) {
  const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0', ...args], {
    env: { ...ENV, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  test.after(() => child.kill('SIGKILL'));
  const log = [];
  createInterface({ input: child.stdout }).on('line', (line) => log.push(JSON.parse(line)));
  const address = () => log.map(({ msg }) => /^Serving .* at (\S+)$/.exec(msg)?.[1]).find(Boolean);
  await until(address);
  const url = address();
  const get = (path, options) => send(url, path, options);
  return {
    url,
    child,
    exited,
    log,
    get,
    ready: () => until(async () => (await get('/-/ready')).status === 200),
  };
}
