// The XSLT side of the functions that replace SaxonJS's own. host.ts has their JavaScript side.

/** The namespace of these functions, in the form that goes before a local name. */
export const LIBRARY = 'Q{urn:trifold:lib}';
/** Calls a function of host.ts. */
export const HOST = 'Q{http://saxonica.com/ns/globalJS}trifold';
/** Appended to a URL that is read as text, because SaxonJS does not say whether unparsed-text() or doc() is reading. */
export const TEXT_MARK = '?trifold-text';

const MAP = 'Q{http://www.w3.org/2005/xpath-functions/map}';

export function declare(name: string, parameters: string[], select: string, more = ''): [string, string] {
  const declared = parameters.map((parameter) => `<xsl:param name="${parameter}"/>`).join('');
  const body = `${declared}<xsl:sequence select="${select}"/>`;
  return [LIBRARY + name, `<xsl:function name="${LIBRARY}${name}">${body}</xsl:function>${more}`];
}

/**
 * Values lose their XPath types when they are passed to JavaScript, unless they are inside a map. So all the call's
 * values are passed as one sequence in a map, with JSON that says which items belong to which option or parameter.
 * SaxonJS applies xsl:strip-space by modifying the source tree, so a stylesheet that uses it gets a copy.
 */
const TRANSFORM = `
  let $name := function($q) { $q ! ('Q{' || namespace-uri-from-QName(.) || '}' || local-name-from-QName(.)) },
    $literal := function($v) { '(' || string-join($v ! replace(
      if (. instance of xs:double) then 'xs:double(''' || . || ''')' else serialize(., map { 'method': 'adaptive' }),
      '^xs:', 'Q{http://www.w3.org/2001/XMLSchema}'), ',') || ')' },
    $copy := function($item) {
      if ($item instance of document-node()) then copy-of($item)
      else if ($item instance of element()) then
        copy-of(root($item))/descendant-or-self::*[count($item/(preceding::* | ancestor-or-self::*))]
      else $item },
    $node := $options?stylesheet-node,
    $values := (
      for $option in ('source-node', 'initial-match-selection', 'global-context-item')[${MAP}contains($options, .)]
        return [$option, '', $options($option)],
      for $n in 1 to Q{http://www.w3.org/2005/xpath-functions/array}size(($options?function-params, [])[1])
        return ['function-params', '', $options?function-params($n)],
      for $option in ('stylesheet-params', 'template-params', 'tunnel-params'), $map in $options($option)
        return ${MAP}for-each($map, function($key, $value) { [$option, $name($key), $value] })),
    $call := map {
      'base': string(resolve-uri(($options?stylesheet-base-uri, $node ! base-uri(), '')[1], $base)),
      'location': $options?stylesheet-location ! string(resolve-uri(., $base)),
      'text': ($options?stylesheet-text, $node ! serialize(.))[1],
      'staticParameters': ${MAP}merge($options?static-params
        ! ${MAP}for-each(., function($key, $value) { map { $name($key): $literal($value) } })),
      'initialMode': $name($options?initial-mode),
      'initialTemplate': $name($options?initial-template),
      'initialFunction': $name($options?initial-function),
      'delivery': ($options?delivery-format, 'document')[1],
      'outputUri': $options?base-output-uri ! string(resolve-uri(., $base)),
      'output': ${MAP}merge($options?serialization-params
        ! ${MAP}for-each(., function($key, $value) { map { string($key):
          if ($value instance of xs:QName*) then array { $name($value) } else $value[1] } })),
      'values': array { $values ! [?1, ?2, count(?3)] } },
    $json := serialize($call, map { 'method': 'json' }),
    $strips := ${HOST}('stripsSpace', $json),
    $items := $values ! (if ($strips and not(ends-with(?1, 'params'))) then ?3 ! $copy(.) else ?3),
    $results := ${HOST}('transform', $json, map { 'items': $items })
  return if (${MAP}contains($results, 0)) then error(QName($results?0?1, $results?0?2), $results?0?3)
    else if (empty($options?post-process)) then $results
    else ${MAP}merge(${MAP}for-each($results, function($key, $value) { map { $key: $options?post-process($key, $value) } }))`;

/** Each function's declaration, by its name. */
export const LIBRARY_FUNCTIONS = new Map([
  declare('renumber-id', ['id'], `string(${HOST}('renumberId', $id))`),
  declare(
    'format-number',
    ['value', 'picture', 'name'],
    `let $first := data($value)[1], $number := if ($first instance of xs:numeric) then $first else number($first)
    return string(${HOST}('formatNumber', string($number), string($picture[1]), string($name[1])))`,
  ),
  declare(
    'correct-regex',
    ['regex'],
    `$regex ! (if (contains(lower-case(string()), '\\s')) then string(${HOST}('correctRegex', string())) else .)`,
  ),
  declare('sort-nodes', ['nodes'], '$nodes/.'),
  declare(
    'widen-integer',
    ['n'],
    `if (abs($n) gt ${Number.MAX_SAFE_INTEGER}) then xs:decimal(string($n)) else $n`,
  ),
  declare('mark-as-text', ['href'], `$href ! (. || '${TEXT_MARK}')`),
  declare('transform', ['options', 'base'], TRANSFORM),
  declare(
    'select-position',
    ['test', 'position'],
    'if ($test instance of xs:numeric) then $test else if ($test) then $position else 0',
  ),
  declare(
    'refuse-idref',
    ['found'],
    "error((), 'idref() is not supported, since SaxonJS does not know which attributes are IDREFs; use an xsl:key')",
  ),
  // SaxonJS treats every attribute named "id" as an ID, and ignores the ID attributes that a DTD declares.
  declare(
    'id',
    ['ids', 'node'],
    `let $root := root($node),
      $declared := ('* xml:id', tokenize(${HOST}('listIdAttributes', string(document-uri($root))), ','))
    return (for $id in $ids ! tokenize(string()) return key('${LIBRARY}attributes', $id, $root)
      [('* ' || name(), name(..) || ' ' || name()) = $declared][1])/..`,
    `<xsl:key name="${LIBRARY}attributes" match="@*" use="normalize-space()"/>`,
  ),
]);
