import { expandedName } from '../../engine/xml/names.js';
import { isOutputMethod, type Settings } from '../../engine/xslt/declarations.js';
import { isDeclaration, isXsl, type Element } from '../../engine/xslt/elements.js';
import type { Declaration } from '../../engine/xslt/modules.js';

/** Attributes that add up over several xsl:output elements; each other attribute has one winner. */
const CUMULATIVE = ['use-character-maps', 'suppress-indentation'];
/** We write the bytes ourselves, and SaxonJS refuses common values of some of these. */
const OURS = /^(encoding|version|standalone|doctype-(public|system)|cdata-section-elements)$/;

/** XSLT 1.0 lets declarations disagree, and takes the last. This leaves only that one for SaxonJS. */
export function settleDeclarations(declarations: Declaration[], { output }: Settings): void {
  const lastFirst = [...new Set(declarations.map(({ element }) => element).reverse())];
  const outputs = lastFirst.filter(
    (element) => isXsl(element, 'output') && element.attributes.name === undefined,
  );
  // An xsl:result-document is serialized by SaxonJS, which then needs the rest.
  const keepsAll = declarations.some(({ element }) => holdsResultDocument(element));
  const seen = new Set<string>();
  for (const { attributes } of outputs) {
    for (const [name, value = ''] of Object.entries(attributes)) {
      if (
        isDeclaration(name) ||
        name.includes(':') ||
        CUMULATIVE.includes(name) ||
        (keepsAll && name.startsWith('cdata'))
      )
        continue;
      const isOurs = keepsAll ? /^(encoding|version)$/.test(name) : OURS.test(name);
      attributes[name] =
        seen.has(name) || isOurs || (name === 'method' && !isOutputMethod(value)) ? undefined : output[name];
      seen.add(name);
    }
  }

  const decided = new Set<string>();
  for (const { attributes, namespaces } of lastFirst.filter((element) =>
    isXsl(element, 'strip-space', 'preserve-space'),
  )) {
    const isNew = (test: string): boolean =>
      decided.size < decided.add(test === '*' ? test : expandedName(test, namespaces)).size;
    attributes.elements &&= attributes.elements.match(/\S+/g)?.filter(isNew).join(' ') ?? '';
  }
}

function holdsResultDocument(element: Element): boolean {
  return (
    isXsl(element, 'result-document') ||
    element.children.some((child) => typeof child !== 'string' && holdsResultDocument(child))
  );
}
