// SQLite runs in child processes for two reasons. Closing any descriptor of a file releases all of the process's
// locks on it, including a host application's. And a native query can only be stopped by killing its process.
import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../engine/errors.js';
import type { AllLimits } from '../../common/limits.js';
import { COMPILED } from '../../common/package.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Answer, Statement } from '../../engine/xslt/library/sql.js';
import { resultTooLarge, unavailable, type Database } from './model.js';
import type { SqliteOutcome, SqliteQuery } from './sqlite-query.js';

const WAIT_FOR_WRITER_MS = 3000;

/** A worker runs one query at a time, so there are no more processes than workers. */
export class SqliteProcesses {
  private readonly all = new Set<ChildProcess>();
  private idle: ChildProcess[] = [];

  constructor(private readonly limits: AllLimits) {}

  async query(database: Database, file: string, statement: Statement, signal: AbortSignal): Promise<Answer> {
    const { maxDocumentMb, timeLimitMs } = this.limits;
    const waitMs = Math.ceil(Math.min(WAIT_FOR_WRITER_MS, timeLimitMs / 2));
    const outcome = await this.ask(
      { ...statement, file, waitMs, maxBytes: maxDocumentMb * MEGABYTE },
      signal,
    ).catch((error: unknown) => ({ failure: messageOf(error) }));
    if (outcome === 'too large') throw resultTooLarge(maxDocumentMb);
    if ('failure' in outcome) throw unavailable(database, outcome.failure);
    return outcome;
  }

  async close(): Promise<void> {
    await Promise.all(
      Array.from(this.all, (child) => {
        child.ref();
        child.kill('SIGKILL');
        return once(child, 'exit').catch(() => undefined);
      }),
    );
  }

  private ask(query: SqliteQuery, signal: AbortSignal): Promise<SqliteOutcome> {
    return new Promise((resolve, reject) => {
      const child = this.idle.pop() ?? this.start();
      const stop = (): void => void child.kill('SIGKILL');
      const fail = (cause: unknown): void => {
        reject(cause instanceof Error ? cause : new Error('the process that reads it has ended'));
      };
      signal.addEventListener('abort', stop);
      child.once('error', fail).once('exit', fail);
      child.once('message', (outcome: SqliteOutcome) => {
        signal.removeEventListener('abort', stop);
        child.off('error', fail).off('exit', fail);
        if (!child.killed) this.idle.push(child);
        resolve(outcome);
      });
      child.send(query);
    });
  }

  private start(): ChildProcess {
    const child = fork(join(COMPILED, 'sources', 'database', 'sqlite-process.js'), {
      env: { TMPDIR: tmpdir() },
      execArgv: ['--expose-gc'],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    const forget = (): void => {
      this.all.delete(child);
      this.idle = this.idle.filter((other) => other !== child);
    };
    this.all.add(child.on('error', forget).on('exit', forget));
    // An idle child must not keep the server alive. During a query, the waiting worker does that.
    child.unref();
    child.channel?.unref();
    return child;
  }
}
