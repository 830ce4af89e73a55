import { createRequire } from 'node:module';
import type { DomNode } from '../../engine/xml/dom.js';

export interface TransformOptions {
  stylesheetInternal: object;
  sourceNode: object;
  stylesheetParams: Record<string, unknown>;
  destination: 'serialized' | 'document';
  outputProperties: Record<string, string | boolean>;
  deliverMessage(message: { textContent: string | null }): void;
  deliverResultDocument(uri: unknown): { destination: 'serialized'; save(uri: unknown, text: string): void };
}

/** The part of SaxonJS 2 that we call. The package ships no types. */
interface Saxon {
  transform(options: TransformOptions, execution: 'sync'): { principalResult: DomNode | string | null };
  atom(value: number, type: 'integer'): unknown;
  resetIndexes(document: object): void;
  setLogLevel(level: number): void;
  XPath: { evaluate(xpath: string, context?: null, options?: { params: Record<string, string> }): unknown };
}

// An ES import would scan SaxonJS's two megabytes twice before running them, so it is loaded with require.
export const SaxonJS = createRequire(import.meta.url)('saxon-js') as Saxon;

// We log the errors ourselves, so SaxonJS must not print them to the console too.
SaxonJS.setLogLevel(0);
