import { createContext, runInContext } from 'node:vm';
import { TrifoldError } from '../engine/errors.js';
import type { InlineScript } from '../engine/xslt/declarations.js';
import type { Exports } from '../engine/xslt/library/scripts.js';

/** Runs a script that a stylesheet holds, and gives its globals. They are its own, but that is no sandbox. */
export function startScript({ code, file, line }: InlineScript): Exports {
  const globals = createContext();
  try {
    runInContext(code, globals, { filename: file, lineOffset: line - 1 });
  } catch (error) {
    throw scriptError(error, 'transform-failed', file, file);
  }
  return globals;
}

/** `known` is what the error's stack calls the file. */
export function scriptError(
  error: unknown,
  code: 'bad-stylesheet' | 'transform-failed',
  file: string,
  known: string,
): TrifoldError {
  const line = /^(?:\?[^:]*)?:(\d+)/.exec(String((error as Error).stack).split(known)[1] ?? '')?.[1];
  return new TrifoldError({
    code,
    file,
    line: Number(line) || undefined,
    cause: `The script cannot be loaded: ${String(error)}`,
  });
}
