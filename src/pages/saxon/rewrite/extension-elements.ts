import { expandedName } from '../../../engine/xml/names.js';
import { instruction, isDeclaration, isXsl, type Element, type Node } from '../../../engine/xslt/elements.js';
import { builtInElement } from '../../../engine/xslt/library/libraries.js';
import { exsltFunctionName } from './functions.js';
import { block, inPlaceOf, type Rewriting } from './rewriting.js';
import { asString, host, lib, libName, quoted } from './values.js';

const ARGUMENTS = libName('', 'arguments');
const CONTEXT = libName('', 'context');
const CONTENT = libName('', 'fragment');
const ATTRIBUTES = libName('', 'attributes');

/** func:function as an xsl:function that takes the context node and an array of any number of arguments. */
export function exsltFunction(at: Rewriting): Element {
  const { element, module } = at;
  let position = 0;
  const body = at.children().flatMap((node) => {
    if (!isXsl(node, 'param')) return [node];
    const name = libName('', `default-${(position += 1)}`);
    const select = `if (Q{http://www.w3.org/2005/xpath-functions/array}size($${ARGUMENTS}) >= ${position}) then $${ARGUMENTS}(${position}) else $${name}`;
    return [
      inPlaceOf(node, instruction('variable', { name, select: node.attributes.select }, node.children)),
      inPlaceOf(node, instruction('variable', { name: node.attributes.name, select })),
    ];
  });
  const name = exsltFunctionName(
    expandedName(element.attributes.name ?? '', element.namespaces),
    module.functions,
  );
  return inPlaceOf(
    element,
    instruction('function', { name, visibility: 'public' }, [
      instruction('param', { name: CONTEXT }),
      instruction('param', { name: ARGUMENTS }),
      instruction('variable', { name: CONTENT, as: 'item()*' }, [
        instruction('for-each', { select: `$${CONTEXT}` }, body),
      ]),
      // Each result is boxed, so that an empty node-set differs from no result.
      instruction('sequence', { select: `($${CONTENT}[. instance of array(*)], [''])[1](1)` }),
    ]),
  );
}

/** An element in an extension namespace: built in, from a script, or else its xsl:fallback. */
export function extensionElement(at: Rewriting): Element {
  const { element } = at;
  const builtIn = builtInElement(element.uri, element.local);
  const kind = builtIn === 'pipeDocument' ? undefined : builtIn;
  const isFallback = (node: Node): node is Element => isXsl(node, 'fallback');
  const content = (): Element =>
    instruction(
      'variable',
      { name: CONTENT },
      at.children(element.children.filter((node) => !isFallback(node))),
    );
  if (kind === 'result') {
    const select = at.expression('select');
    return block(
      element,
      ...(select ? [] : [content()]),
      instruction('sequence', { select: `[${select ?? `$${CONTENT}`}]` }),
    );
  }

  const name = quoted(`Q{${element.uri}}${element.local}`);
  const keys = Object.keys(element.attributes).filter((key) => !key.includes(':') && !isDeclaration(key));
  const values = at.templates(...keys.filter((key) => !kind || key !== 'select'));
  if (kind && 'select' in element.attributes) values.select = `{${at.expression('select', asString) ?? ''}}`;
  const attributes = instruction('variable', { name: ATTRIBUTES }, [
    { ...instruction('', values), name: 'attributes' },
  ]);
  const call = kind
    ? [
        content(),
        instruction('sequence', {
          select: host('writeFile', quoted(kind), `$${ATTRIBUTES}/*`, `$${CONTENT}`),
        }),
      ]
    : [
        instruction('sequence', {
          select: lib(
            'common',
            'node-set',
            lib('scripts', 'result', host('callElement', name, `$${ATTRIBUTES}/*`, '.')),
          ),
        }),
      ];

  const fallbacks = at.children(element.children.filter(isFallback)) as Element[];
  if (!fallbacks.length) return block(element, attributes, ...call);
  const instead = fallbacks.map((fallback) => block(fallback, ...fallback.children));
  return block(
    element,
    instruction('choose', {}, [
      instruction('when', { test: host('elementAvailable', name) }, [attributes, ...call]),
      instruction('otherwise', {}, instead),
    ]),
  );
}
