import type * as CsvStringify from 'csv-stringify/sync';
import { OWN_TEXT, type Outline, type Written } from '../../catalog/written-fields.js';
import { publicError } from '../../engine/errors.js';
import { onDemand } from '../../engine/on-demand.js';

const csvStringify = onDemand('csv-stringify/sync') as () => typeof CsvStringify;

/** The column limit of common spreadsheets. */
const MAX_COLUMNS = 16_384;
/** Matches a cell that a spreadsheet would run as a formula. csv-stringify's own guard also escapes negative numbers. */
const FORMULA = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;
/** Digits in groups, as in 1,234, 1.234, 1 234, 1'234 and 12,34,567, or with no separator. */
const WHOLE = String.raw`(\p{Nd}{1,3}([,. '’\xa0\u202f\u2009٬]\p{Nd}{2,3})*[,. '’\xa0\u202f\u2009٬]\p{Nd}{3}|\p{Nd}+)`;
const DECIMAL = String.raw`(${WHOLE}([.,٫]\p{Nd}*)?|[.,]\p{Nd}+)([eE][-+]?\d+)?`;
/** A signed number, percentage or amount of money. It has no operator, reference or call for a spreadsheet to run. */
const NUMBER = new RegExp(
  String.raw`^ *[-+－＋](\p{Sc}\p{Zs}?)?${DECIMAL}(\p{Zs}?[%‰\p{Sc}]|\p{Zs}[A-Z]{3})? *$`,
  'u',
);

/** Writes a row per item (RFC 4180). With `isStart`, a byte-order mark for spreadsheets and a header row come first. */
export function writeCsv(items: Record<string, Written>[], outline: Outline, isStart: boolean): Uint8Array {
  const columns = listColumns(outline, []);
  if (columns.length > MAX_COLUMNS)
    throw publicError(
      'limit-exceeded',
      `The items have more than ${MAX_COLUMNS} different fields, which no spreadsheet can show.`,
    );
  const rows = items.map((fields) => columns.map((path) => textsAt(fields, path).join('; ')));
  const text = csvStringify().stringify(isStart ? [nameColumns(columns), ...rows] : rows, {
    bom: isStart,
    record_delimiter: 'windows',
    quoted_match: /[\r\n]/,
    // A row of one empty cell would be a blank line.
    quoted_empty: columns.length === 1 || undefined,
    cast: { string: (cell) => (FORMULA.test(cell) && !NUMBER.test(cell) ? `'${cell}` : cell) },
  });
  return Buffer.from(text);
}

/** Lists the columns, each as the path of field names that leads to a text value. */
function listColumns({ hasText, fields }: Outline, path: string[]): string[][] {
  return [
    ...(hasText ? [path] : []),
    ...Array.from(fields, ([name, inner]) => listColumns(inner, [...path, name])).flat(),
  ];
}

/** A spreadsheet reads "@id" as a formula, so that column is headed "id" unless another column has that name. */
function nameColumns(columns: string[][]): string[] {
  const names = columns.map((path) => path.join('/') || OWN_TEXT);
  const taken = new Set(names);
  return names.map((name) => (name.startsWith('@') && !taken.has(name.slice(1)) ? name.slice(1) : name));
}

function textsAt(value: Written | undefined, path: string[], depth = 0): string[] {
  if (value === undefined) return [];
  if (typeof value === 'string') return depth >= path.length ? [value] : [];
  if (Array.isArray(value)) return value.flatMap((one) => textsAt(one, path, depth));
  const name = path[depth] ?? OWN_TEXT;
  return Object.hasOwn(value, name) ? textsAt(value[name], path, depth + 1) : [];
}
