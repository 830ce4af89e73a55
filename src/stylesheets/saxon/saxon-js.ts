import { createRequire } from 'node:module';
import type { DomNode } from '../../engine/xml/dom.js';

export type Destination = 'serialized' | 'document' | 'raw';

export interface TransformOptions {
  stylesheetInternal: object;
  sourceNode?: unknown;
  initialSelection?: unknown;
  globalContextItem?: unknown;
  initialMode?: string;
  initialTemplate?: string;
  initialFunction?: string;
  functionParams?: unknown[];
  stylesheetParams: Record<string, unknown>;
  templateParams?: Record<string, unknown>;
  tunnelParams?: Record<string, unknown>;
  baseOutputURI?: string;
  destination: Destination;
  /** With "xdm", a raw result keeps its XPath types. */
  resultForm?: 'xdm';
  outputProperties: Record<string, string | boolean | string[]>;
  deliverMessage(message: { textContent: string | null }): void;
  deliverResultDocument(uri: unknown): { destination: Destination; save(uri: unknown, result: never): void };
}

/** The part of SaxonJS 2 that we call. The package ships no types. */
interface Saxon {
  transform(options: TransformOptions, execution: 'sync'): { principalResult: DomNode | string | null };
  atom(value: number, type: 'integer'): unknown;
  resetIndexes(document: object): void;
  setLogLevel(level: number): void;
  XPath: {
    evaluate(
      xpath: string,
      context?: object | null,
      options?: { params?: Record<string, unknown>; resultForm?: 'xdm' },
    ): unknown;
  };
}

// An ES import would scan SaxonJS's two megabytes twice before running them, so it is loaded with require.
export const SaxonJS = createRequire(import.meta.url)('saxon-js') as Saxon;

// We log the errors ourselves, so SaxonJS must not print them to the console too.
SaxonJS.setLogLevel(0);
