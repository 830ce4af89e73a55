import { block, instruction, type Element } from '../tree.js';
import type { Rewriting } from './rewrite.js';
import { asNumber, lib, libName } from './values.js';

const FORMATTING = ['format', 'lang', 'letter-value', 'grouping-separator', 'grouping-size'];
const NUMBERS = libName('', 'numbers');
const OVERLAP = libName('', 'overlap');

/**
 * xsl:number in two steps, since 1.0 counts a little differently and formats only numbers from 1.
 * Both run as 3.0, because in its 1.0 mode SaxonJS keeps only the first of several numbers.
 */
export function numbering(at: Rewriting, element: Element): Element {
  const { level, value } = element.attributes;
  const [count, from] = [at.pattern('count'), at.pattern('from')];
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
        instruction('when', { test: `$${NUMBERS} >= 1 and $${NUMBERS} < 1e21` }, [formatted(`$${NUMBERS}`)]),
        instruction('otherwise', {}, [
          instruction('value-of', { select: lib('core', 'string', `$${NUMBERS}`) }),
        ]),
      ]),
    );
  }

  const counted = (name: string, pattern: string | undefined): Element =>
    instruction('variable', { name }, [
      instruction('number', { version: '3.0', level, count: pattern, from, format: '1 1' }),
    ]);
  // In 1.0 the ancestor that matches `from` is not counted itself.
  const excludes = level === 'multiple' && count !== undefined && from !== undefined;
  const numbers = `tokenize($${NUMBERS})[. != 'NaN']${excludes ? `[position() > 1 or not(number($${OVERLAP}))]` : ''}`;
  return block(
    element,
    counted(NUMBERS, count),
    ...(excludes ? [counted(OVERLAP, `(${count}) intersect (${from})`)] : []),
    instruction('if', { test: `exists(${numbers})` }, [formatted(`${numbers} ! number()`)]),
  );
}
