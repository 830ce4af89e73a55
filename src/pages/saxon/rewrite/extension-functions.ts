import type { LibraryFunction } from '../../../engine/xslt/library/definition.js';
import { builtInFunction, type Intrinsic } from '../../../engine/xslt/library/libraries.js';
import { fn, type Signature } from './signature.js';
import { host, isNodes, lib, quoted } from './values.js';

const INTRINSICS: Partial<Record<Intrinsic, Signature>> = {
  'node-set': fn('o', 'nodes', ([text = ''], _, values) =>
    values.every(isNodes) ? text : lib('common', 'node-set', text),
  ),
  'object-type': fn('o', 'string', ([text = ''], _, [value]) =>
    value?.type === 'nodes' ? "'node-set'" : lib('common', 'object-type', text),
  ),
  evaluate: fn('s', 'unknown', ([text = ''], place) => {
    const { namespaces, base } = place;
    return lib(
      'dynamic',
      'evaluate',
      text,
      '.',
      place.variables(),
      quoted(JSON.stringify({ namespaces, base })),
    );
  }),
};

export function builtInExtension(uri: string, local: string): Signature | undefined {
  const found = builtInFunction(uri, local);
  return typeof found === 'string' ? INTRINSICS[found] : found && hosted(`Q{${uri}}${local}`, found);
}

/** SaxonJS would hand a string back untyped. */
function hosted(name: string, { parameters, returns }: LibraryFunction): Signature {
  return fn(parameters, returns, (args) => {
    const call = host('callLibrary', quoted(name), ...args);
    return returns === 'string' ? `string(${call})` : call;
  });
}
