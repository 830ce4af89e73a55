import type { Refusal, Statement } from '../../engine/xslt/library/sql.js';

const QUOTED = /'[^']*'?|"[^"]*"?/;
/** Matches placeholders, ";", and the strings and comments that may contain them. Of a block comment, only "/*". */
const TOKENS = {
  sqlite: anyOf(/--[^\n]*|\/\*/, QUOTED, /`[^`]*`?|\[[^\]]*]?/, /\?\d*|;/),
  postgres: anyOf(
    /--[^\r\n]*|\/\*/,
    /[Ee]'(?:[^'\\]|\\[^]|'')*'?/,
    /[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*/,
    QUOTED,
    /(\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$)[^]*?(?:\1|$)/,
    /\?\??|\$\d+|;/,
  ),
};
type SqlDialect = keyof typeof TOKENS;
/** Only these statements are allowed, since others can attach, copy to or create a file even when read-only. */
const READS = /^[\s(]*(select|with|values|table)\b/i;

function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'), 'g');
}

/** Splits a statement into the matches of `TOKENS` and the text between them. A comment becomes a space. */
function* splitSql(sql: string, dialect: SqlDialect): Generator<string> {
  const parts = new RegExp(TOKENS[dialect]);
  let at = 0;
  for (let found; (found = parts.exec(sql)); at = parts.lastIndex) {
    yield sql.slice(at, found.index);
    if (found[0] === '/*') parts.lastIndex = findCommentEnd(sql, parts.lastIndex, dialect);
    yield /^(--|\/\*)/.test(found[0]) ? ' ' : found[0];
  }
  yield sql.slice(at);
}

/** Block comments nest in PostgreSQL, but not in SQLite. */
function findCommentEnd(sql: string, from: number, dialect: SqlDialect): number {
  const marks = dialect === 'postgres' ? /\*\/|\/\*/g : /\*\//g;
  marks.lastIndex = from;
  for (let depth = 1, mark; (mark = marks.exec(sql));)
    if (!(depth += mark[0] === '/*' ? 1 : -1)) return marks.lastIndex;
  return sql.length;
}

/** Checks that the SQL is a single read-only statement, and converts JDBC's "?" to numbered placeholders. */
export function checkStatement({ sql, values }: Statement, dialect: SqlDialect): Statement | Refusal {
  let wanted = 0;
  const pieces = Array.from(splitSql(sql, dialect), (piece) => {
    if (/^[?$]\d+$/.test(piece)) wanted = Math.max(wanted, Number(piece.slice(1)));
    if (piece === '?') return `${dialect === 'sqlite' ? '?' : '$'}${(wanted += 1)}`;
    return piece === '??' ? '?' : piece;
  });
  const converted = pieces.join('');
  if (!READS.test(converted))
    return {
      message: 'The database is read-only: a query must start with SELECT, WITH or VALUES',
      state: '25006',
    };
  if (pieces.includes(';') && /[^\s;]/.test(pieces.slice(pieces.indexOf(';')).join('')))
    return { message: 'A query must be one statement', state: '42601' };
  if (wanted !== values.length)
    return {
      message: `The query takes ${wanted} parameters, and ${values.length} are given`,
      state: '07001',
    };
  return { sql: converted, values };
}
