import { expandedName } from '../../engine/xml/names.js';
import { isOutputMethod, type Settings } from '../../engine/xslt/declarations.js';
import { isDeclaration, isXsl, selfAndDescendants } from '../../engine/xslt/elements.js';
import type { Declaration } from '../../engine/xslt/modules.js';

/** These attributes accumulate over several xsl:output elements. For any other, only one value applies. */
const CUMULATIVE = ['use-character-maps', 'suppress-indentation'];
/** Our own serializer handles these attributes, and SaxonJS rejects common values of some of them. */
const OURS = /^(encoding|version|standalone|doctype-(public|system)|cdata-section-elements)$/;

/** XSLT 1.0 lets output and whitespace declarations conflict, and uses the last. This removes the others for SaxonJS. */
export function settleDeclarations(declarations: Declaration[], { output }: Settings): void {
  const lastFirst = [...new Set(declarations.map(({ element }) => element).reverse())];
  const outputs = lastFirst.filter(
    (element) => isXsl(element, 'output') && element.attributes.name === undefined,
  );
  // SaxonJS serializes an xsl:result-document itself, so it then needs every attribute but encoding and version.
  const keepsAll = lastFirst.some((top) =>
    selfAndDescendants(top).some((one) => isXsl(one, 'result-document')),
  );
  const seen = new Set<string>();
  for (const { attributes } of outputs) {
    for (const [name, value = ''] of Object.entries(attributes)) {
      if (isDeclaration(name) || name.includes(':') || CUMULATIVE.includes(name)) continue;
      if (keepsAll && name.startsWith('cdata')) continue;
      const isOurs = keepsAll ? /^(encoding|version)$/.test(name) : OURS.test(name);
      attributes[name] =
        seen.has(name) || isOurs || (name === 'method' && !isOutputMethod(value)) ? undefined : output[name];
      seen.add(name);
    }
  }

  const decided = new Set<string>();
  const spaceRules = lastFirst.filter((element) => isXsl(element, 'strip-space', 'preserve-space'));
  for (const { attributes, namespaces } of spaceRules) {
    const isNew = (test: string): boolean =>
      decided.size < decided.add(test === '*' ? test : expandedName(test, namespaces)).size;
    attributes.elements &&= attributes.elements.match(/\S+/g)?.filter(isNew).join(' ') ?? '';
  }
}
