import type { Dependencies } from '../files/dependencies.js';
import type { Answer, Databases, Statement } from '../../engine/xslt/library/sql.js';
import { parseDatabaseUrl, unavailable, type Database } from './model.js';
import { checkStatement } from './statement.js';

/** Runs a statement on the main thread, which owns the connections, and blocks until it has the result. */
export type AskServer = (database: Database, statement: Statement) => Answer;

/** The configured databases, as a task in a worker thread sees them. */
export class DatabaseAccess implements Databases {
  constructor(
    private readonly configured: Database[],
    private readonly site: { layout: { root: string }; dependencies: Dependencies },
    private readonly askServer: AskServer,
  ) {}

  open(nameOrUrl: string): (statement: Statement) => Answer {
    const database = this.find(nameOrUrl);
    const { file, address, maxAge } = database;
    return (written) => {
      if (!file && !address) throw unavailable(database, 'its environment variable is not set');
      this.site.dependencies.expireIn(maxAge);
      const statement = checkStatement(written, file ? 'sqlite' : 'postgres');
      return 'message' in statement ? statement : this.askServer(database, statement);
    };
  }

  /** Throws an error that shows the <Database> element to add, if the database is not configured. */
  private find(wanted: string): Database {
    const place = parseDatabaseUrl(wanted, this.site.layout.root);
    const found = this.configured.find(
      ({ name, file, address }) =>
        name === wanted || (place && place.file === file && place.address === address),
    );
    if (found) return found;
    // A URL may contain a password, so error messages never quote all of it.
    const [, scheme] = /^(?:jdbc:)?(\w*):/i.exec(wanted) ?? [];
    if (scheme !== undefined && !place)
      throw new Error(
        `Trifold reads SQLite and PostgreSQL, not "${scheme}". Add a <Database name="…" url="…"/> to <Extensions> in XSLConfig.xml, and open it by its name`,
      );
    const name = !place && /^[\w.-]+$/.test(wanted) ? wanted : '…';
    const fileUrl = place ? wanted.replace(/^jdbc:|\?.*/gis, '') : '…';
    const url = place?.address ? `postgresql://USER:PASSWORD@${place.address}` : fileUrl;
    throw new Error(
      `No such database is configured. Add <Database name="${name}" url="${url}"/> to <Extensions> in XSLConfig.xml`,
    );
  }
}
