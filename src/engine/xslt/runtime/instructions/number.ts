import { NAMESPACE } from '../../../xml/tree.js';
import { AXES } from '../../../xpath/axes.js';
import { asNumber, type Frame, type Run } from '../../../xpath/compiled.js';
import { kindOf, NO_NODE, parentOf, perTransform, typeOf } from '../../../xpath/nodes.js';
import { numberToString } from '../../../xpath/numbers.js';
import { NotXPath1 } from '../../../xpath/parse.js';
import { parseOnce } from '../../../xpath/parse-once.js';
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
    output.text(rounded >= 0 && rounded < 1e21 ? written([rounded], node, frame) : numberToString(rounded));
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
    return !(pattern instanceof NotXPath1) && !dependsOnContext(pattern, at);
  });
  // The numbers found so far. Counting on from them keeps a long list from taking quadratic time, in any order.
  const memory = perTransform(() => new Map<number, Map<number, number>>());
  const numbersLike = (node: number): Map<number, number> => {
    if (!isSteady) return new Map();
    const type = count === undefined ? typeOf(node) : 0;
    let known = memory().get(type);
    if (!known) memory().set(type, (known = new Map<number, number>()));
    return known;
  };

  /** Counts back from a node along `previous`, up to and including where `stops`. */
  const tally = (
    last: number,
    previous: (node: number) => number,
    stops: Run<boolean>,
    frame: Frame,
    numbered: number,
  ): number => {
    const known = numbersLike(numbered);
    const counted: number[] = [];
    let total = 0;
    for (let node = last; node !== NO_NODE; node = stops(node, frame) ? NO_NODE : previous(node)) {
      const earlier = known.get(node);
      if (earlier !== undefined) {
        total = earlier;
        break;
      }
      if (counts(node, frame, numbered)) counted.push(node);
    }
    for (const node of counted.reverse()) known.set(node, (total += 1));
    known.set(last, total);
    return total;
  };

  if (level.trim() === 'any')
    return (numbered, frame) => {
      const last = kindOf(numbered) === NAMESPACE ? parentOf(numbered) : numbered;
      return [tally(last, previousInDocument, isStart, frame, numbered)];
    };

  const isSingle = level.trim() !== 'multiple';
  return (numbered, frame) => {
    const numbers: number[] = [];
    for (let node = numbered; node !== NO_NODE; node = parentOf(node)) {
      const stops = isStart(node, frame);
      if ((isSingle || !stops) && counts(node, frame, numbered)) {
        numbers.unshift(tally(node, previousSibling, () => false, frame, numbered));
        if (isSingle) break;
      }
      if (stops) break;
    }
    return numbers;
  };
}

/** Attributes are not on the axes that are counted along. */
function previousInDocument(from: number): number {
  if (parentOf(from) === NO_NODE) return NO_NODE;
  let node = from - 1;
  while (!(typeOf(node) & 1) && parentOf(node) !== NO_NODE) node -= 1;
  return node;
}
