// V8's optimising compiler is set up for programs that run for long. The command usually ends within seconds.
import { statSync } from 'node:fs';

const SMALL_DOCUMENT_BYTES = 4_000_000;

/** `files` are the stylesheet and the documents. */
export function tuneOptimiser(files: string[]): void {
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  // For one small document, full inlining costs more time in the compiler than it saves.
  if (files.length <= 2 && isSmall(files.at(-1) ?? ''))
    setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
  // With no second core, compiling delays the work, so raise the threshold for optimising a function.
  // The flag is gone in Node 22.
  if (
    process.getBuiltinModule('node:os').availableParallelism() === 1 &&
    process.versions.node.startsWith('20.')
  )
    setFlagsFromString('--interrupt-budget=300000');
}

function isSmall(path: string): boolean {
  try {
    return statSync(path).size < SMALL_DOCUMENT_BYTES;
  } catch {
    return false;
  }
}
