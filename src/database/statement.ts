import type { Refusal, Statement } from '../xslt/library/sql.js';

const COMMENT = /--[^\n]*|\/\*[^]*?(?:\*\/|$)/;
const QUOTED = /'[^']*'?|"[^"]*"?/;
/** What hides a "?" or ";" from each database, and those two themselves. */
const PARTS = {
  sqlite: anyOf(COMMENT, QUOTED, /`[^`]*`?|\[[^\]]*]?/, /\?\d*|;/),
  postgres: anyOf(
    COMMENT,
    /\b[Ee]'(?:[^'\\]|\\[^]|'')*'?/,
    QUOTED,
    /(\$(?:[A-Za-z_]\w*)?\$)[^]*?(?:\1|$)/,
    /\?\??|\$\d+|;/,
  ),
};
/** A read-only connection still lets other statements attach, copy to or create a file. */
const READS = /^[\s(]*(select|with|values|table)\b/i;

function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'), 'g');
}

/** One statement that reads, with JDBC's "?" in the database's own spelling; or else why it is none. */
export function checked({ sql, values }: Statement, dialect: keyof typeof PARTS): Statement | Refusal {
  let [wanted, end] = [0, Infinity];
  const spelled = sql.replace(PARTS[dialect], (part: string, ...rest: unknown[]) => {
    if (part === ';') end = Math.min(end, rest.at(-2) as number);
    if (/^[?$]\d+$/.test(part)) wanted = Math.max(wanted, Number(part.slice(1)));
    if (part === '?') return `${dialect === 'sqlite' ? '?' : '$'}${(wanted += 1)}`;
    return part === '??' ? '?' : /^(--|\/\*)/.test(part) ? ' ' : part;
  });
  if (!READS.test(spelled))
    return {
      message: 'The database is read-only: a query must start with SELECT, WITH or VALUES',
      state: '25006',
    };
  if (/[^\s;]/.test(sql.slice(end).replace(new RegExp(COMMENT, 'g'), '')))
    return { message: 'A query must be one statement', state: '42601' };
  if (wanted !== values.length)
    return {
      message: `The query takes ${wanted} parameters, and ${values.length} are given`,
      state: '07001',
    };
  return { sql: spelled, values };
}
