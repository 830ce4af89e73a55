import type { Refusal, Statement } from '../../engine/xslt/library/sql.js';

const QUOTED = /'[^']*'?|"[^"]*"?/;
/** Matches placeholders, ";", and the strings and comments that may contain them. Of a block comment, only "/*". */
const PARTS = {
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
type SqlDialect = keyof typeof PARTS;
/** Only these statements are allowed, since others can attach, copy to or create a file even when read-only. */
const READS = /^[\s(]*(select|with|values|table)\b/i;

function anyOf(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join('|'), 'g');
}

/** Splits a statement into the matches of `TOKENS` and the text between them. A comment becomes a space. */
function* piecesOf(sql: string, dialect: SqlDialect): Generator<string> {
  const parts = new RegExp(PARTS[dialect]);
  let at = 0;
  for (let found; (found = parts.exec(sql)); at = parts.lastIndex) {
    yield sql.slice(at, found.index);
    if (found[0] === '/*') parts.lastIndex = endOfComment(sql, parts.lastIndex, dialect);
    yield /^(--|\/\*)/.test(found[0]) ? ' ' : found[0];
  }
  yield sql.slice(at);
}

/** Block comments nest in PostgreSQL, but not in SQLite. */
function endOfComment(sql: string, from: number, dialect: SqlDialect): number {
  const marks = dialect === 'postgres' ? /\*\/|\/\*/g : /\*\//g;
  marks.lastIndex = from;
  for (let depth = 1, mark; (mark = marks.exec(sql));)
    if (!(depth += mark[0] === '/*' ? 1 : -1)) return marks.lastIndex;
  return sql.length;
}

/** Checks that the SQL is a single read-only statement, and converts JDBC's "?" to numbered placeholders. */
export function checked({ sql, values }: Statement, dialect: SqlDialect): Statement | Refusal {
  let wanted = 0;
  const pieces = Array.from(piecesOf(sql, dialect), (piece) => {
    if (/^[?$]\d+$/.test(piece)) wanted = Math.max(wanted, Number(piece.slice(1)));
    if (piece === '?') return `${dialect === 'sqlite' ? '?' : '$'}${(wanted += 1)}`;
    return piece === '??' ? '?' : piece;
  });
  const spelled = pieces.join('');
  if (!READS.test(spelled))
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
  return { sql: spelled, values };
}
