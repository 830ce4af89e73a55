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

/** Of writable memory, which Linux enforces. It is not much more than two workers' stacks and heaps need. */
const MEMORY_CAP_KB = 2 * 1024 * 1024;

/** `trifold serve` as a process under a memory cap. It and its compilers are killed when the test ends. */
export async function startServer(test, args, env = {}) {
  const command = [process.execPath, MAIN, 'serve', '--port', '0', '--workers', '2', ...args];
  const child = spawn('sh', ['-c', `ulimit -d ${MEMORY_CAP_KB} && exec "$@"`, 'sh', ...command], {
    detached: true,
    env: { ...ENV, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const killAll = () => (child.exitCode ?? child.signalCode ?? process.kill(-child.pid, 'SIGKILL'), exited);
  test.after(killAll);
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
    killAll,
    metric: async (name) =>
      Number(
        (await get('/-/metrics')).text
          .split('\n')
          .find((line) => line.startsWith(`trifold_${name} `))
          ?.split(' ')[1] ?? 0,
      ),
    log,
    get,
    ready: () => until(async () => (await get('/-/ready')).status === 200),
  };
}
