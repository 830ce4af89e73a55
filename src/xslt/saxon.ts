import { createRequire } from 'node:module';

interface ResultDelivery {
  destination: 'serialized';
  save(uri: unknown, text: string): void;
}

interface TransformOptions {
  stylesheetInternal: object;
  sourceNode: object;
  stylesheetParams: Record<string, unknown>;
  destination: 'serialized';
  outputProperties: Record<string, string | boolean>;
  deliverMessage(message: { textContent: string | null }): void;
  deliverResultDocument(uri: unknown): ResultDelivery;
}

/** The part of SaxonJS 2 that we call. The package ships no types. */
interface Saxon {
  transform(options: TransformOptions, execution: 'sync'): { principalResult: string | null };
  atom(value: number, type: 'integer'): unknown;
  resetIndexes(document: object): void;
  setLogLevel(level: number): void;
  XPath: { evaluate(xpath: string, context?: null, options?: { params: Record<string, string> }): unknown };
}

// An import would scan its two megabytes twice before running them.
export const SaxonJS = createRequire(import.meta.url)('saxon-js') as Saxon;

// Errors reach the log through us; SaxonJS would also print them to the console.
SaxonJS.setLogLevel(0);
