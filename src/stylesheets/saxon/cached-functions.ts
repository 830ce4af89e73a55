// Makes cache="yes" on an xsl:function work. SaxonJS ignores it, and DocBook's stylesheets rely on it for their speed.
import { elementsIn, instruction, isXsl, type Element } from '../../engine/xslt/elements.js';
import { isYes } from './expressions.js';
import { HOST, LIBRARY } from './library.js';

/** The cache is in a global variable, so that it lasts for exactly one transform. */
const RESULTS = `$${LIBRARY}results`;

/**
 * A call's cache key is made of its arguments' node ids and typed values. A map, an array or a function has neither, so
 * a call with such an argument is not cached.
 */
export const CACHING_FUNCTIONS = `<xsl:variable name="${LIBRARY}results" select="${HOST}('createCache')"/>
  <xsl:function name="${LIBRARY}call-cached">
    <xsl:param name="name"/><xsl:param name="arguments"/><xsl:param name="compute"/>
    <xsl:sequence select="if ($arguments?*[. instance of function(*)][1] => exists()) then $compute() else
      let $parts := for $n in 1 to Q{http://www.w3.org/2005/xpath-functions/array}size($arguments) return ($arguments($n) !
          (if (. instance of node()) then generate-id()
            else if (. instance of xs:string) then string-length() || ':' || .
            else serialize(., map { 'method': 'adaptive' })), ';'),
        $key := string-join(($name, $parts), ' '),
        $known := ${HOST}('getCached', ${RESULTS}, $key)
      return (if (exists($known)) then $known else ${HOST}('setCached', ${RESULTS}, $key, map { 1: $compute() }))(1)"/>
  </xsl:function>`;

/**
 * Renames each function that has cache="yes", and adds a wrapper with the original name that calls it through the
 * cache. Modifies the modules.
 */
export function cacheFunctions(roots: Element[]): void {
  let count = 0;
  for (const root of roots)
    for (const original of elementsIn(root)) {
      if (!isXsl(original, 'function') || !isYes(original.attributes.cache)) continue;
      const name = `${LIBRARY}uncached-${(count += 1)}`;
      const parameters = elementsIn(original).filter((child) => isXsl(child, 'param'));
      const values = parameters.map((_, n) => `$p${n}`).join(', ');
      const select = `${LIBRARY}call-cached('${count}', [${values}], function() { ${name}(${values}) })`;
      const wrapper = {
        ...original,
        children: [
          ...parameters.map((one, n) => ({
            ...one,
            attributes: { ...one.attributes, name: `p${n}` },
            line: 0,
          })),
          instruction('sequence', { select }),
        ],
      };
      const kept = Object.entries(original.attributes).filter(
        ([key]) => !/^(name|visibility|override.*)$/.test(key),
      );
      original.attributes = { ...Object.fromEntries(kept), name };
      root.children.splice(root.children.indexOf(original), 0, wrapper);
    }
}
