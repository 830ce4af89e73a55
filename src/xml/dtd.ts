import type { Files } from '../source/files.js';
import { serialize } from './document.js';
import { withXml } from './parse.js';
import { readProlog } from './prolog.js';

/** What XSLT can ask about a DTD. */
export interface DtdFacts {
  /** Each is an element's name, a space and an attribute's name. */
  idAttributes: string[];
  /** URLs by entity name. */
  unparsedEntities: Map<string, string>;
}

/** `skeleton` is a parsed document's. libxml2-wasm has no getters for these, but it writes a DTD in one form. */
export function factsOf(name: string, skeleton: string, files: Files): DtdFacts {
  const prolog = readProlog(skeleton);
  const systemId = typeof prolog === 'object' ? prolog.systemId : undefined;
  // Only the internal subset is written, so the external one is drawn into one.
  const bytes = Buffer.from(`<!DOCTYPE a [<!ENTITY % all SYSTEM "${systemId ?? ''}">%all;]><a/>`);
  const external = systemId
    ? withXml({ name, bytes, files, code: 'malformed-document' }, serialize).toString()
    : '';
  const declarations = (skeleton + external).replace(/<!--[^]*?-->/g, '');
  const entities = declarations.matchAll(/^<!ENTITY (\S+) (?:SYSTEM|PUBLIC "[^"]*") "([^"]*)" NDATA /gm);
  return {
    idAttributes: Array.from(declarations.matchAll(/^<!ATTLIST (\S+ \S+) ID /gm), ([, names = '']) => names),
    // The first declaration counts.
    unparsedEntities: new Map(
      Array.from(entities, ([, entity = '', url = '']) => [entity, url] as const).reverse(),
    ),
  };
}
