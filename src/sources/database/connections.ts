import type { AllLimits } from '../../common/limits.js';
import type { Answer, Statement } from '../../engine/xslt/library/sql.js';
import { unavailable, type Database } from './model.js';
import type { Postgres } from './postgres.js';
import { SqliteProcesses } from './sqlite.js';

/** A site's database connections. Each is opened by the first query that needs it. */
export class Connections {
  /** By database name. */
  private readonly servers = new Map<string, { url: string; server: Promise<Postgres> }>();
  private readonly sqlite: SqliteProcesses;

  constructor(private readonly limits: AllLimits) {
    this.sqlite = new SqliteProcesses(limits);
  }

  /** `signal` aborts when the page that needs the result is abandoned. */
  async query(
    database: Database,
    url: string | undefined,
    statement: Statement,
    signal: AbortSignal,
  ): Promise<Answer> {
    if (database.file) return this.sqlite.query(database, database.file, statement, signal);
    if (url === undefined) throw unavailable(database, 'it is no longer in the configuration');
    let known = this.servers.get(database.name);
    if (known?.url !== url) {
      void known?.server.then((old) => old.close());
      const server = import('./postgres.js').then(({ Postgres }) => new Postgres(database, url, this.limits));
      this.servers.set(database.name, (known = { url, server }));
    }
    return (await known.server).query(statement, signal);
  }

  async close(): Promise<void> {
    const servers = Array.from(this.servers.values(), ({ server }) => server);
    this.servers.clear();
    await Promise.all([this.sqlite.close(), ...servers.map(async (server) => (await server).close())]);
  }
}
