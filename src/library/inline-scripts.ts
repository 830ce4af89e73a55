import { createContext, runInContext } from 'node:vm';
import { TrifoldError } from '../engine/errors.js';
import type { InlineScript } from '../engine/xslt/declarations.js';
import type { Exports } from '../engine/xslt/library/scripts.js';

/** Runs a script embedded in a stylesheet and returns its globals. It has its own context, which is not a sandbox. */
export function startScript({ code, file, line }: InlineScript): Exports {
  const globals = createContext();
  try {
    runInContext(code, globals, { filename: file, lineOffset: line - 1 });
  } catch (error) {
    throw scriptError(error, 'transform-failed', file, file);
  }
  return globals;
}

/** `nameInStack` is the file's name as it appears in the error's stack trace. */
export function scriptError(
  error: unknown,
  code: 'bad-stylesheet' | 'transform-failed',
  file: string,
  nameInStack: string,
): TrifoldError {
  const line = /^(?:\?[^:]*)?:(\d+)/.exec(String((error as Error).stack).split(nameInStack)[1] ?? '')?.[1];
  return new TrifoldError({
    code,
    file,
    line: Number(line) || undefined,
    cause: `The script cannot be loaded: ${String(error)}`,
  });
}
