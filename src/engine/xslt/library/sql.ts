import { element, END, start, type Events, type XmlEvent } from '../../xml/events.js';
import { nameOf } from '../../xml/names.js';
import { withoutControls } from '../../xml/text.js';

export type SqlValue = string | number | boolean;

export interface Statement {
  sql: string;
  values: SqlValue[];
}

export interface Table {
  columns: string[];
  /** Each value as text. */
  rows: (string | null)[][];
}

/** The database works, and refuses the statement. */
export interface Refusal {
  message: string;
  state?: string;
}

export type Answer = Table | Refusal;

/** What a host hands to the SQL library. */
export interface Databases {
  /** A function that runs statements in the database of a name or JDBC URL. It throws if there is none. */
  open(nameOrUrl: string): (statement: Statement) => Answer;
}

const NUMERIC = /^(int|integer|short|long|byte|float|double|bigdecimal|decimal|numeric)$/i;
const DOUBLE_DIGITS = 15;

/** Xalan's XConnection. It holds no real connection: each query borrows one. */
export class Connection {
  database?: (statement: Statement) => Answer;
  /** Parameters stay until they are cleared, as in Xalan. */
  parameters: { value: SqlValue; type?: string }[] = [];
  readonly features = new Map<string, string>();
  refusal?: Refusal;

  constructor(private readonly databases: Databases) {}

  open(nameOrUrl: string): void {
    this.database = this.databases.open(nameOrUrl.trim());
  }

  /** Nothing, if the database refuses. `types` overrule those of the parameters; without them no parameter is used. */
  query(sql: string, types?: string[]): Events | undefined {
    if (!this.database) throw new Error('The connection is not open');
    const values = types ? this.parameters.map(({ value, type }, n) => typed(value, types[n] ?? type)) : [];
    const answer = this.database({ sql, values });
    this.refusal = 'message' in answer ? answer : undefined;
    return 'message' in answer ? undefined : documentOf(answer);
  }

  errorDocument(): Events | undefined {
    if (!this.refusal) return undefined;
    const message = element('message', {}, withoutControls(this.refusal.message));
    return element(
      'ext-error',
      {},
      message,
      element(
        'sql-error',
        {},
        message,
        element('code', {}, '0'),
        element('state', {}, this.refusal.state ?? ''),
      ),
    );
  }

  toString(): string {
    return '';
  }
}

/** What is not of its type stays text, for the database to judge. So does a number too long for a double. */
function typed(value: SqlValue, type = ''): SqlValue {
  const text = String(value).trim();
  const fits = /^(float|double)$/i.test(type) || text.replace(/\D/g, '').length <= DOUBLE_DIGITS;
  if (NUMERIC.test(type)) return fits && /^[-+]?\d{1,15}(\.\d{1,15})?$/.test(text) ? Number(text) : value;
  if (/^boolean$/i.test(type)) return /^(true|1)$/i.test(text);
  return type ? String(value) : value;
}

function documentOf({ columns, rows }: Table): Events {
  const attributes = columns.map((column) =>
    ['column-name', 'column-label'].map((name) => ({ name: nameOf(name), value: withoutControls(column) })),
  );
  const [row, cells] = [start(nameOf('row'), []), attributes.map((own) => start(nameOf('col'), own))];
  const events: XmlEvent[] = [start(nameOf('sql'), []), start(nameOf('metadata'), [])];
  for (const own of attributes) events.push(start(nameOf('column-header'), own), END);
  events.push(END, start(nameOf('row-set'), []));
  for (const values of rows) {
    events.push(row);
    for (const [n, cell] of cells.entries()) {
      const value = values[n];
      if (value) events.push(cell, withoutControls(value), END);
      else events.push(cell, END);
    }
    events.push(END);
  }
  events.push(END, END);
  return events;
}
