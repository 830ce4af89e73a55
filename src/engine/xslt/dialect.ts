import type { Result } from '../output/result.js';
import { XPATH_NUMBERS, type NumberRules } from '../xpath/numbers.js';
import { normalizeSpace } from '../xpath/strings.js';
import { formatNumber, type DecimalFormat } from './library/format-number.js';

/** All in which one processor's XSLT 1.0 may differ from another's. The engine asks this, and never which it is. */
export interface Dialect {
  vendor: { name: string; url: string };
  numbers: NumberRules;
  formatNumber(number: number, picture: string, format?: DecimalFormat): string;
  /** The part of a text that xsl:sort compares, and the case that comes first if it does not say. */
  sortKey: (text: string) => string;
  caseOrder?: 'upper-first';
  /** In the place of a dictionary's order. */
  collator?: Pick<Intl.Collator, 'compare'>;
  /** Text with its escaping disabled stays so in a node-set. */
  keepsUnescaped: boolean;
  /** An instruction that XSLT 1.0 lacks, and that has no fallback, does nothing. */
  skipsUnknown: boolean;
  /** A parameter that is given can be read without a declaration. */
  readsUndeclared: boolean;
  /** The dialect has the functions of Saxon 6 that libxslt has. */
  hasSaxon6: boolean;
  /** A result with the line breaks, DOCTYPE and spelling of addresses that the processor's writer gave it. */
  laidOut(result: Result): Result;
}

/** The standard, and Xalan where that is silent. */
export const STANDARD: Dialect = {
  vendor: { name: 'Trifold', url: 'urn:trifold' },
  numbers: XPATH_NUMBERS,
  formatNumber,
  sortKey: normalizeSpace,
  keepsUnescaped: false,
  skipsUnknown: false,
  readsUndeclared: false,
  hasSaxon6: false,
  laidOut: (result) => result,
};
