import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Reply, Request } from '../../collections/messages.js';
import { COMPILED } from '../../common/package.js';
import { TrifoldError } from '../../engine/errors.js';
import type { Services } from './services.js';

type WithoutId<One> = One extends unknown ? Omit<One, 'id'> : never;

/** Talks to the child process that indexes and searches collections. It is started when it is first needed. */
export class CollectionProcess {
  private child?: ChildProcess;
  private lastId = 0;
  private readonly waiting = new Map<number, { resolve(value: unknown): void; reject(error: Error): void }>();

  constructor(
    private readonly services: Services,
    private readonly cacheDir: string,
  ) {}

  ask(request: WithoutId<Request>): Promise<unknown> {
    const child = (this.child ??= this.start());
    const id = (this.lastId += 1);
    // The child keeps this process alive only while an answer is due.
    child.ref();
    child.channel?.ref();
    return new Promise((resolve, reject) => {
      this.waiting.set(id, { resolve, reject });
      child.send({ id, ...request }, () => undefined);
    }).finally(() => {
      this.waiting.delete(id);
      if (this.waiting.size || child.killed) return;
      child.unref();
      child.channel?.unref();
    });
  }

  async close(): Promise<void> {
    const { child } = this;
    child?.ref();
    if (child?.kill('SIGKILL')) await once(child, 'exit');
  }

  private start(): ChildProcess {
    const { layout, limits, mount, log } = this.services;
    // With an origin, a collection is still made of the site's own files.
    const settings = {
      setup: { layout, limits, mount: { basePath: mount.basePath } },
      cacheDir: this.cacheDir,
    };
    const child = fork(join(COMPILED, 'indexer', 'indexer.js'), [JSON.stringify(settings)], {
      env: { TMPDIR: tmpdir() },
      execArgv: [`--max-old-space-size=${limits.workerHeapMb}`, '--max-semi-space-size=4'],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    child.on('message', (reply: Reply) => {
      if ('level' in reply) log[reply.level](reply.fields, reply.text);
      else if ('fault' in reply) this.waiting.get(reply.id)?.reject(new TrifoldError(reply.fault));
      else this.waiting.get(reply.id)?.resolve(reply.value);
    });
    const fail = (): void => {
      if (this.child !== child) return;
      this.child = undefined;
      const cause = 'The process that indexes collections has ended';
      for (const one of this.waiting.values())
        one.reject(new TrifoldError({ code: 'worker-stopped', cause }));
    };
    child.on('error', fail).on('exit', fail);
    return child;
  }
}
