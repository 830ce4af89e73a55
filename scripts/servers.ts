import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer, type AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Server {
  url: string;
  pid: number;
  /** In megabytes, from Linux's /proc: VmRSS is the resident memory now, VmHWM its peak. */
  memory(field: 'VmRSS' | 'VmHWM'): number;
  listChildren(): number[];
  stop(): Promise<void>;
}

const atExit: (() => unknown)[] = [];
process.on('exit', () => {
  for (const cleanUp of atExit.reverse()) cleanUp();
});
process.once('SIGINT', () => process.exit(1));

export function scratch(): string {
  const folder = mkdtempSync(join(tmpdir(), 'trifold-'));
  atExit.push(() => {
    rmSync(folder, { recursive: true, force: true });
  });
  return folder;
}

/** Starts a program on a free loopback port, and resolves when it listens. */
export async function start(commandFor: (port: string) => string[]): Promise<Server> {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');

  const [program = '', ...args] = commandFor(String(port));
  const env = { ...process.env, PATH: `${process.env.PATH ?? ''}:/usr/sbin` };
  const child = spawn(program, args, { env, stdio: ['ignore', 'ignore', 'inherit'] });
  const exited = once(child, 'exit');
  atExit.push(() => child.kill());
  while (
    !(await Promise.race([listens(port), exited.then(() => Promise.reject(new Error(`${program} stopped`)))]))
  )
    await sleep(5);
  return {
    url: `http://127.0.0.1:${port}`,
    pid: child.pid ?? 0,
    memory: (field) =>
      Number(
        new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${child.pid ?? 0}/status`, 'utf8'))?.[1],
      ) / 1024,
    listChildren: () =>
      readFileSync(`/proc/${child.pid ?? 0}/task/${child.pid ?? 0}/children`, 'utf8')
        .trim()
        .split(' ')
        .map(Number)
        .filter(Boolean),
    async stop() {
      child.kill();
      await exited;
    },
  };
}

export function startTrifold(site: string, cacheDir: string, ...flags: string[]): Promise<Server> {
  return startWith('dist/cli/main.js', site, cacheDir, ...flags);
}

export function startWith(
  command: string,
  site: string,
  cacheDir: string,
  ...flags: string[]
): Promise<Server> {
  return start((port) => [
    process.execPath,
    command,
    'serve',
    site,
    '--port',
    port,
    '--cache-dir',
    cacheDir,
    ...flags,
  ]);
}

async function listens(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
