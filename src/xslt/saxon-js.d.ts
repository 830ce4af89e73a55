/** The part of SaxonJS 2 that we call. The package ships no types. */
declare module 'saxon-js' {
  interface ResultDelivery {
    destination: 'serialized';
    save(uri: unknown, text: string): void;
  }

  interface TransformOptions {
    stylesheetInternal: object;
    sourceText: string;
    sourceBaseURI: string;
    stylesheetParams: Record<string, unknown>;
    destination: 'serialized';
    outputProperties: Record<string, string | boolean>;
    deliverMessage(message: { textContent: string | null }): void;
    deliverResultDocument(uri: unknown): ResultDelivery;
  }

  const SaxonJS: {
    transform(options: TransformOptions, execution: 'sync'): { principalResult: string | null };
    atom(value: number, type: 'integer'): unknown;
    XPath: { evaluate(xpath: string): unknown };
    setLogLevel(level: number): void;
  };
  export default SaxonJS;
}
