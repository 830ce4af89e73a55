import { closeBuffer, openBuffer, readBuffer, xmlRegisterInputProvider } from 'libxml2-wasm';

/** Gives the bytes of a DTD or external entity. It must not throw: libxml2 is on the stack. */
export type OpenExternal = (url: string) => Uint8Array;

let openExternal: OpenExternal | undefined;

// libxml2 has one list of providers for the thread, so ours answers only during our own parses.
xmlRegisterInputProvider({
  match: () => openExternal !== undefined,
  open: (url) => openExternal && openBuffer(openExternal(url)),
  read: readBuffer,
  close: (descriptor) => {
    closeBuffer(descriptor);
    return true;
  },
});

export function withExternalFiles<T>(open: OpenExternal, parse: () => T): T {
  openExternal = open;
  try {
    return parse();
  } finally {
    openExternal = undefined;
  }
}
