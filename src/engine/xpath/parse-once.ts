import { NotXPath1, parseXPath, type Expression } from './parse.js';

const MOST_REMEMBERED = 50_000;

const known = new Map<string, Expression | NotXPath1>();

/** A stylesheet's expression, or why it is not XPath 1.0. Each is surveyed and later compiled, and many recur. */
export function parseOnce(text: string): Expression | NotXPath1 {
  let found = known.get(text);
  if (found) return found;
  try {
    found = parseXPath(text, true);
  } catch (error) {
    if (!(error instanceof NotXPath1)) throw error;
    found = error;
  }
  if (known.size === MOST_REMEMBERED) known.clear();
  known.set(text, found);
  return found;
}

export function syntaxError(text: string, { message }: Error): string {
  return `XPST0003: "${text.length > 200 ? `${text.slice(0, 200)}…` : text}" is not XPath 1.0. ${message}.`;
}
