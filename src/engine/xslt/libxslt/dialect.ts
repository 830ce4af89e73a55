import { STANDARD, type Dialect } from '../dialect.js';
import { laidOut } from './layout.js';
import { formatNumber, NUMBERS } from './numbers.js';

/** libxslt as Chromium ran it, with Chromium's own sorting. */
export const LIBXSLT: Dialect = {
  // Stylesheets ask, and take another way for Firefox or Internet Explorer.
  vendor: { name: 'libxslt', url: 'http://xmlsoft.org/XSLT/' },
  numbers: NUMBERS,
  formatNumber,
  sortKey: (text) => text,
  caseOrder: 'upper-first',
  keepsUnescaped: true,
  skipsUnknown: true,
  readsUndeclared: true,
  hasSaxon6: true,
  laidOut,
};

export const DIALECT_NAMES = ['libxslt'] as const;
export type DialectName = (typeof DIALECT_NAMES)[number];

export function dialectNamed(name?: DialectName): Dialect {
  return name === 'libxslt' ? LIBXSLT : STANDARD;
}
