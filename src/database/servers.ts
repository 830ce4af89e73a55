import type { AllLimits } from '../limits.js';
import { unavailable, type Answer, type Database, type Statement } from './model.js';
import type { Postgres } from './postgres.js';

/** A site's database servers, each connected to when it is first asked. */
export class DatabaseServers {
  /** By name. */
  private readonly open = new Map<string, { url: string; server: Promise<Postgres> }>();

  constructor(private readonly limits: AllLimits) {}

  async query(
    database: Database,
    url: string | undefined,
    statement: Statement,
    signal: AbortSignal,
  ): Promise<Answer> {
    if (url === undefined) throw unavailable(database, 'it is no longer in the configuration');
    let known = this.open.get(database.name);
    if (known?.url !== url) {
      void known?.server.then((old) => old.close());
      const server = import('./postgres.js').then(({ Postgres }) => new Postgres(database, url, this.limits));
      this.open.set(database.name, (known = { url, server }));
    }
    return (await known.server).query(statement, signal);
  }

  async close(): Promise<void> {
    const servers = Array.from(this.open.values(), ({ server }) => server);
    this.open.clear();
    await Promise.all(servers.map(async (server) => (await server).close()));
  }
}
