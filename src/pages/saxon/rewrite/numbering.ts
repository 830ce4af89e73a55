import { instruction, type Element } from '../../../engine/xslt/elements.js';
import { block, type Rewriting } from './rewriting.js';
import { asNumber, lib, libName } from './values.js';

const FORMATTING = ['format', 'lang', 'letter-value', 'grouping-separator', 'grouping-size'];
const NUMBERS = libName('', 'numbers');

/**
 * xsl:number in two steps, since 1.0 counts a little differently and writes a negative number as it is.
 * Both run as 3.0, because in its 1.0 mode SaxonJS keeps only the first of several numbers.
 */
export function numbering(at: Rewriting, element: Element): Element {
  const { level, value } = element.attributes;
  const formatted = (numbers: string): Element =>
    instruction('number', { version: '3.0', value: numbers, ...at.templates(...FORMATTING) });

  if (value !== undefined) {
    return block(
      element,
      instruction('variable', {
        name: NUMBERS,
        select: `round(${at.expression('value', asNumber) ?? ''})[1]`,
      }),
      instruction('choose', {}, [
        instruction('when', { test: `$${NUMBERS} >= 0 and $${NUMBERS} < 1e21` }, [formatted(`$${NUMBERS}`)]),
        instruction('otherwise', {}, [
          instruction('value-of', { select: lib('core', 'string', `$${NUMBERS}`) }),
        ]),
      ]),
    );
  }

  const [count, from] = [at.pattern('count'), at.pattern('from')];
  const counted = instruction('variable', { name: NUMBERS }, [counting(level, count, from)]);
  const all = `tokenize($${NUMBERS}) ! number()`;
  if (level === 'any') return block(element, counted, formatted(`(${all}, 0)[1]`));
  const [variables, numbers] =
    level === 'multiple' && from !== undefined ? belowFrom(all, count, from) : [[], all];
  return block(
    element,
    counted,
    ...variables,
    instruction('if', { test: `exists(${numbers})` }, [formatted(numbers)]),
  );
}

function counting(level: string | undefined, count: string | undefined, from: string | undefined): Element {
  return instruction('number', { version: '3.0', level, count, from, format: '1 1' });
}

/** In 1.0 the ancestor that matches `from` has no number of its own. XPath cannot test a pattern, but counting can. */
function belowFrom(
  all: string,
  count: string | undefined,
  from: string,
): [variables: Element[], numbers: string] {
  const [found = '', steps = '', overlap = ''] = ['found', 'steps', 'overlap'].map((name) =>
    libName('', name),
  );
  const ancestor = `ancestor-or-self::node()[count(tokenize($${steps}))][string($${found})]`;
  const test =
    count === undefined
      ? instruction('value-of', { select: `${ancestor}[node-name() = node-name(current())]/1` })
      : instruction('for-each', { select: ancestor }, [counting('multiple', count, from)]);
  const variables = [
    instruction('variable', { name: found }, [counting('multiple', from, from)]),
    instruction('variable', { name: steps }, [counting('multiple', '/ | node() | @*', from)]),
    instruction('variable', { name: overlap }, [test]),
  ];
  return [variables, `(${all})[position() > 1 or not(string($${overlap}))]`];
}
