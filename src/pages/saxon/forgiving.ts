import { TrifoldError } from '../../engine/errors.js';
import type { SaxonInput } from './compile.js';

const FORGIVEN: Record<SaxonInput['forgiven'], RegExp | undefined> = {
  nothing: undefined,
  /** A misplaced attribute, or a name that is none. */
  'misplaced nodes': /\bXTDE(04[12]0|08[2-69][05])\b|FONS0004|not a valid xs:QName/,
  /** Misplaced nodes, and the errors of types, casts, arithmetic, pictures, names and structure that 1.0 does not have. */
  'stricter rules': /\b(XP[ST][TY]|FO(RG|NS|CA|AR|DF)|XT[DST]E)\d{4}/,
};

/** Whether a 1.0 processor might have gone on where SaxonJS failed on this stylesheet. */
export function wouldXslt1Forgive({ forgiven, modules }: SaxonInput, error: unknown): boolean {
  if (!(error instanceof TrifoldError)) return false;
  const { code, file, cause } = error.fault;
  const isItsOwn =
    (code === 'bad-stylesheet' || code === 'transform-failed') && modules.some(({ name }) => name === file);
  return isItsOwn && (FORGIVEN[forgiven]?.test(cause) ?? false);
}
