// This runs on the main thread, so that the connections survive when a worker is terminated.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { messageOf } from '../../engine/errors.js';
import type { AllLimits } from '../../common/limits.js';
import { MEGABYTE } from '../../engine/units.js';
import type { Answer, Statement, Table } from '../../engine/xslt/library/sql.js';
import { resultTooLarge, estimateRowSize, unavailable, type Database } from './model.js';
import { listConnectionUrls, TLS_HINT } from './tls.js';

const CONNECT_MS = 2000;
/** The connection timeout after a failed attempt. It is short because a worker is blocked while it waits. */
const WHILE_DOWN_MS = 250;
/** The SQLSTATE classes that mean a problem with the server, not with the statement. */
const SERVER_ERROR_CLASSES = /^(08|28|3D|53|57|58|XX)/;
/** Turns off the driver's type conversion, so that every value stays in PostgreSQL's text format. */
const AS_TEXT = { getTypeParser: () => (text: string) => text };
const ignore = (): void => undefined;

interface Transaction {
  client: pg.PoolClient;
  pool: pg.Pool;
  /** The process id of the PostgreSQL backend, which is needed to cancel a query. */
  pid: string;
}

/** One PostgreSQL database. A worker runs one query at a time, so there are no more connections than workers. */
export class Postgres {
  private readonly settings: pg.ClientConfig;
  /** One pool for each connection mode that sslmode allows, such as with TLS and without. */
  private readonly pools: pg.Pool[];
  private readonly cancelling = new Set<Promise<void>>();
  private isDown = false;

  constructor(
    private readonly database: Database,
    url: string,
    private readonly limits: AllLimits,
  ) {
    const connectionTimeoutMillis = Math.min(CONNECT_MS, limits.timeLimitMs / 2);
    this.settings = {
      connectionTimeoutMillis,
      fallback_application_name: 'trifold',
      keepAlive: true,
      types: AS_TEXT,
    };
    const isLocal = database.address?.startsWith('localhost:') === true && !/[?&]host=(?!\/|%2f)/i.test(url);
    this.pools = listConnectionUrls(url, isLocal).map((connectionString) =>
      new pg.Pool({ ...this.settings, connectionString, max: limits.workers, allowExitOnIdle: true })
        // The pool drops a broken connection and opens another, but an unhandled error would end the process.
        .on('error', ignore)
        .on('connect', (client) => client.on('error', ignore)),
    );
  }

  /** `signal` aborts when the page that needs the result is abandoned. */
  async query(statement: Statement, signal: AbortSignal): Promise<Answer> {
    const { client, pool, pid } = await this.begin();
    let answer: Answer | undefined;
    try {
      signal.throwIfAborted();
      return (answer = await this.run(client, statement, signal));
    } finally {
      if (answer)
        client.query('ROLLBACK', (error) => {
          client.release(error);
        });
      else {
        client.release(true);
        const job: Promise<void> = this.cancel(pool, pid).finally(() => this.cancelling.delete(job));
        this.cancelling.add(job);
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.end()));
    await Promise.all(this.cancelling);
  }

  private async begin(): Promise<Transaction> {
    const timeoutMs = this.isDown ? WHILE_DOWN_MS : (this.settings.connectionTimeoutMillis ?? CONNECT_MS);
    const attempt = this.newTransaction();
    const waiting = new AbortController();
    try {
      const late = sleep(timeoutMs, undefined, waiting).then(() =>
        Promise.reject(new Error('it does not answer')),
      );
      return await Promise.race([attempt, late]);
    } catch (error) {
      this.isDown = true;
      attempt.then(({ client }) => {
        client.release(true);
      }, ignore);
      const why = messageOf(error) || String((error as NodeJS.ErrnoException).code);
      throw unavailable(this.database, /certificate|support SSL/.test(why) ? `${why}. ${TLS_HINT}` : why);
    } finally {
      waiting.abort();
    }
  }

  private async connect(): Promise<Omit<Transaction, 'pid'>> {
    let failure: unknown;
    for (const pool of this.pools.toSorted((a, b) => b.idleCount - a.idleCount)) {
      try {
        return { pool, client: await pool.connect() };
      } catch (error) {
        if (failure === undefined || !/support SSL/.test(messageOf(error))) failure = error;
        // Do not fall back to an unencrypted connection when the server's certificate fails verification.
        const verifies = pool.options.connectionString?.includes('sslmode=verify-full');
        if (verifies && /certificate/.test(messageOf(error))) break;
      }
    }
    throw failure;
  }

  /** Sets statement_timeout, so that a query ends even if we cannot cancel it. A role's shorter timeout is kept. */
  private async newTransaction(): Promise<Transaction> {
    const own = "nullif(1000 * extract(epoch FROM current_setting('statement_timeout')::interval), 0)";
    const timeout = `least(${own}, ${this.limits.timeLimitMs + 1000}, 2147483647)::int::text`;
    const text = `BEGIN READ ONLY; SELECT set_config('statement_timeout', ${timeout}, true), pg_backend_pid() AS pid`;
    for (let spare = Math.max(...this.pools.map(({ idleCount }) => idleCount)); ; spare -= 1) {
      const { client, pool } = await this.connect();
      try {
        const results = (await client.query({
          text,
          query_timeout: CONNECT_MS,
        } as pg.QueryConfig)) as unknown as pg.QueryResult<{ pid: string }>[];
        this.isDown = false;
        return { client, pool, pid: results.at(-1)?.rows[0]?.pid ?? '' };
      } catch (error) {
        client.release(true);
        // The server may have been restarted while this connection was idle.
        if (spare <= 0) throw error;
      }
    }
  }

  private run(client: pg.PoolClient, { sql, values }: Statement, signal: AbortSignal): Promise<Answer> {
    const { maxDocumentMb } = this.limits;
    const { stream } = client.connection;
    let onData: (chunk: Buffer) => void;
    let onAbort: () => void;
    return new Promise<Answer>((resolve, reject) => {
      const rows: Table['rows'] = [];
      // Count the bytes on the socket as well as the rows, since a single value can exceed the limit.
      let [received, sizeAsXml] = [0, 0];
      const checkSize = (size: number): void => {
        if (size > maxDocumentMb * MEGABYTE) reject(resultTooLarge(maxDocumentMb));
      };
      onData = ({ length }) => {
        checkSize((received += length));
      };
      stream.on('data', onData);
      onAbort = () => {
        reject(new Error('The query was cancelled, because its page is no longer being rendered'));
      };
      signal.addEventListener('abort', onAbort);

      // The extended protocol allows only one statement, and sends the values as bound parameters.
      const query = new pg.Query({
        text: sql,
        values,
        rowMode: 'array',
        queryMode: 'extended',
      } as pg.QueryArrayConfig);
      query.on('row', (row) => {
        rows.push(row as Table['rows'][number]);
        checkSize((sizeAsXml += estimateRowSize(row as Table['rows'][number])));
      });
      query.on('end', ({ fields }) => {
        resolve({ columns: fields.map(({ name }) => name), rows });
      });
      query.on('error', (error) => {
        const state = error instanceof pg.DatabaseError ? error.code : undefined;
        if (state && !SERVER_ERROR_CLASSES.test(state)) resolve({ message: error.message, state });
        else reject(unavailable(this.database, error.message));
      });
      client.query(query);
    }).finally(() => {
      signal.removeEventListener('abort', onAbort);
      stream.off('data', onData);
    });
  }

  /** Closing the connection is not enough, because PostgreSQL does not notice that while it runs a query. */
  private async cancel({ options: { connectionString } }: pg.Pool, pid: string): Promise<void> {
    const client = new pg.Client({ ...this.settings, connectionString, query_timeout: CONNECT_MS });
    client.on('error', ignore);
    try {
      await client.connect();
      await client.query('SELECT pg_cancel_backend($1)', [pid]);
    } catch {
      // The server's statement_timeout will end the query.
    } finally {
      void client.end().catch(ignore);
    }
  }
}
