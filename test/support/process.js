import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { CACHE_DIR, ROOT, scratch } from './site.js';
import { send, until } from './sockets.js';

export const MAIN = join(ROOT, 'dist/cli/main.js');

export const ENV = {
  PATH: process.env.PATH,
  TRIFOLD_CACHE_DIR: CACHE_DIR,
  NODE_OPTIONS: `--import ${new URL('short-lived.js', import.meta.url)}`,
};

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

const MEMORY_CAP_MB = 1024;

/** The most that a process has had resident. Only Linux tells. A ulimit would count what V8 merely reserves. */
function peakMb(pid) {
  try {
    return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
  } catch {
    return 0;
  }
}

/** With --dev, the log is text and not JSON. */
const parseLogLine = (line) =>
  line.startsWith('{') ? JSON.parse(line) : { msg: stripVTControlCharacters(line).replace(/^\S+ \w+: /, '') };

/** `trifold serve` as a process. It and its compilers are killed when the test ends, or at the memory cap. */
export async function startServer(test, args, env = {}, wrapper = []) {
  const [command, ...rest] = [
    ...wrapper,
    process.execPath,
    MAIN,
    'serve',
    '--port',
    '0',
    '--workers',
    '2',
    ...args,
  ];
  const child = spawn(command, rest, {
    detached: true,
    env: { ...ENV, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const killAll = () => (child.exitCode ?? child.signalCode ?? process.kill(-child.pid, 'SIGKILL'), exited);
  let peak = 0;
  const isOverCap = () => (peak = Math.max(peak, peakMb(child.pid))) > MEMORY_CAP_MB;
  const watch = setInterval(() => isOverCap() && killAll(), 100);
  test.after(async () => {
    clearInterval(watch);
    const over = isOverCap();
    await killAll();
    assert.ok(!over, `the server took ${peak} MB`);
  });
  const log = [];
  createInterface({ input: child.stdout }).on('line', (line) => log.push(parseLogLine(line)));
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
