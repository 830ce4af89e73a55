import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

/** Loads a CommonJS package when it is first needed, so that commands and workers start quickly. */
export function onDemand(name: string): () => unknown {
  let loaded: unknown;
  return () => (loaded ??= require(name) as unknown);
}
