// The package's own classes refuse documents that libxml2 reads, and make an object for every node.
// Their C functions and structures are libxml2's public interface, so the parser is called through those.
import load from 'libxml2-wasm/lib/libxml2raw.mjs';
import { watchingForTraps } from '../traps.js';

export const libxml2 = await load();
libxml2._xmlSetWinPathEnabled(0);
libxml2._xmlInitParser();

/** An address in libxml2's memory. 0 is none. */
export type Pointer = number;

/** A message from libxml2. Its domain and code are those of xmlerror.h. */
export interface Problem {
  domain: number;
  code: number;
  /** 1 for a warning, 2 for an error, 3 for a fatal one. */
  level: number;
  message: string;
  file: string;
  line: number;
  /** The name that it is about. */
  subject: string;
}

export interface Reading {
  /** For errors. */
  name: string;
  url: string;
  options: number;
  /** Gives the bytes of a DTD or external entity. It must not throw: libxml2 is on the stack. */
  open: (url: string) => Uint8Array;
}

/** A field of a structure, by its place in words. */
export function field(structure: Pointer, place: number): number {
  return libxml2.HEAP32[(structure >>> 2) + place] ?? 0;
}

export function stringAt(text: Pointer): string {
  return libxml2.UTF8ToString(text);
}

let problems: Problem[] = [];

const noteProblem = libxml2.addFunction((_: Pointer, error: Pointer) => {
  const [message, file, subject] = [2, 4, 6].map((place) => stringAt(field(error, place))) as [
    string,
    string,
    string,
  ];
  const [domain, code, level, line] = [0, 1, 3, 5].map((place) => field(error, place)) as [
    number,
    number,
    number,
    number,
  ];
  problems.push({ domain, code, level, message, file, line, subject });
}, 'vii');

let openExternal: Reading['open'] = () => new Uint8Array();
/** What is still unread of each open file, by its handle less one. */
let unread: Uint8Array[] = [];

libxml2._xmlRegisterInputCallbacks(
  // Every URL is ours, so libxml2 never opens one itself.
  libxml2.addFunction(() => 1, 'ii'),
  libxml2.addFunction((url: Pointer) => unread.push(openExternal(stringAt(url))), 'ii'),
  libxml2.addFunction((handle: number, buffer: Pointer, length: number) => {
    const rest = unread[handle - 1] ?? new Uint8Array();
    libxml2.HEAPU8.set(rest.subarray(0, length), buffer);
    unread[handle - 1] = rest.subarray(length);
    return Math.min(length, rest.length);
  }, 'iiii'),
  libxml2.addFunction(() => 0, 'ii'),
);

/** Parses, and frees everything when `use` returns. It gets 0 for a document that is not well-formed. */
export function withDocument<T>(
  bytes: Uint8Array,
  { name, url, options, open }: Reading,
  use: (document: Pointer, problems: Problem[]) => T,
): T {
  return watchingForTraps(name, () => {
    const context = libxml2._xmlNewParserCtxt();
    const [content, address] = [copied(bytes), copied(Buffer.from(url))];
    let document = 0;
    try {
      [problems, openExternal] = [[], open];
      libxml2._xmlCtxtSetErrorHandler(context, noteProblem, 0);
      document = libxml2._xmlCtxtReadMemory(context, content, bytes.length, address, 0, options);
      return use(document, problems);
    } finally {
      [unread, openExternal] = [[], () => new Uint8Array()];
      libxml2._xmlFreeDoc(document);
      libxml2._xmlFreeParserCtxt(context);
      libxml2._free(content);
      libxml2._free(address);
    }
  });
}

/** Where a document departs from an XML Schema. */
export function schemaProblems(document: Pointer, schemaDocument: Pointer): Problem[] {
  const parser = libxml2._xmlSchemaNewDocParserCtxt(schemaDocument);
  const schema = libxml2._xmlSchemaParse(parser);
  const validator = libxml2._xmlSchemaNewValidCtxt(schema);
  problems = [];
  libxml2._xmlSchemaSetValidStructuredErrors(validator, noteProblem, 0);
  const outcome = libxml2._xmlSchemaValidateDoc(validator, document);
  libxml2._xmlSchemaFreeValidCtxt(validator);
  libxml2._xmlSchemaFree(schema);
  libxml2._xmlSchemaFreeParserCtxt(parser);
  if (outcome < 0) throw new Error('The schema cannot be used');
  return problems;
}

function copied(bytes: Uint8Array): Pointer {
  const copy = libxml2._malloc(bytes.length + 1);
  if (!copy) throw new WebAssembly.RuntimeError('out of memory');
  libxml2.HEAPU8.set(bytes, copy);
  libxml2.HEAPU8[copy + bytes.length] = 0;
  return copy;
}

declare const WebAssembly: { RuntimeError: ErrorConstructor };
