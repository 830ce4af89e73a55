import { NAMESPACE } from '../../../xml/tree.js';
import { AXES } from '../../xpath/axes.js';
import { asNumber, type Frame, type Run } from '../../xpath/compiled.js';
import { kindOf, NO_NODE, parentOf, rootOf, table, typeOf } from '../../xpath/nodes.js';
import { numberToString } from '../../xpath/numbers.js';
import { NotXPath1 } from '../../xpath/parse.js';
import { parseOnce } from '../../xpath/parse-once.js';
import type { Context, Definition } from '../model.js';
import { formatNumbers } from '../numerals.js';
import { compilePattern, dependsOnContext } from '../patterns.js';

/** `numbered` is the node that xsl:number is for. */
type Counts = (node: number, frame: Frame, numbered: number) => boolean;

const previousSibling = AXES['preceding-sibling']?.({ mask: 1, value: 1 }).first as (node: number) => number;

export const number: Definition = (at) => {
  const [format, letterValue, separator, size] = [
    'format',
    'letter-value',
    'grouping-separator',
    'grouping-size',
  ].map((name) => at.template(name)?.run);
  const written = (numbers: number[], node: number, frame: Frame): string =>
    formatNumbers(numbers, {
      format: format?.(node, frame) ?? '1',
      letterValue: letterValue?.(node, frame),
      groupingSeparator: separator?.(node, frame),
      groupingSize: Math.round(Number(size?.(node, frame))),
    });
  if (at.element.attributes.value === undefined) {
    const numbers = compileCounting(at);
    return (node, frame, output) => {
      output.text(written(numbers(node, frame), node, frame));
    };
  }
  const value = asNumber(at.expression('value'));
  return (node, frame, output) => {
    const rounded = Math.round(value(node, frame));
    output.text(rounded >= 1 && rounded < 1e21 ? written([rounded], node, frame) : numberToString(rounded));
  };
};

function compileCounting(at: Context): Run<number[]> {
  const { level = 'single', count, from } = at.element.attributes;
  const counts: Counts =
    count === undefined
      ? (node, _, numbered) => typeOf(node) === typeOf(numbered)
      : compilePattern(at, 'count');
  const isStart = from === undefined ? () => false : compilePattern(at, 'from');
  const isSteady = [count, from].every((text) => {
    const pattern = parseOnce(text ?? '.');
    return !(pattern instanceof NotXPath1) && !dependsOnContext(pattern);
  });
  const memory = new Memory(isSteady, count === undefined);

  if (level.trim() === 'any') {
    return (numbered, frame) => {
      const known = memory.numbersLike(numbered);
      const last = kindOf(numbered) === NAMESPACE ? parentOf(numbered) : numbered;
      let total = 0;
      for (let node = last, root = rootOf(last); node >= root; node -= 1) {
        // Attributes are not on the axes that are counted along.
        if (node !== last && node !== root && !(typeOf(node) & 1)) continue;
        const isCounted = counts(node, frame, numbered);
        const earlier = isCounted ? known?.get(node) : undefined;
        total += earlier ?? Number(isCounted);
        if (earlier !== undefined || isStart(node, frame)) break;
      }
      known?.set(last, total);
      return [total];
    };
  }

  const isSingle = level.trim() !== 'multiple';
  return (numbered, frame) => {
    const known = memory.numbersLike(numbered);
    const numbers: number[] = [];
    for (let node = numbered; node !== NO_NODE; node = parentOf(node)) {
      const stops = isStart(node, frame);
      if ((isSingle || !stops) && counts(node, frame, numbered)) {
        let place = 1;
        for (let sibling = previousSibling(node); sibling !== NO_NODE; sibling = previousSibling(sibling)) {
          const earlier = known?.get(sibling);
          place += earlier ?? Number(counts(sibling, frame, numbered));
          if (earlier !== undefined) break;
        }
        known?.set(node, place);
        numbers.unshift(place);
        if (isSingle) break;
      }
      if (stops) break;
    }
    return numbers;
  };
}

/** The numbers given so far in this transform. Counting on from them keeps a long list from taking quadratic time. */
class Memory {
  private generation = 0;
  private readonly byType = new Map<number, Map<number, number>>();

  constructor(
    private readonly isUsable: boolean,
    private readonly countsByType: boolean,
  ) {}

  numbersLike(node: number): Map<number, number> | undefined {
    if (!this.isUsable) return undefined;
    if (this.generation !== table.generation) this.byType.clear();
    this.generation = table.generation;
    const type = this.countsByType ? typeOf(node) : 0;
    if (!this.byType.has(type)) this.byType.set(type, new Map());
    return this.byType.get(type);
  }
}
