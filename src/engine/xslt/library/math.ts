import { stringToNumber } from '../../xpath/numbers.js';
import { each, fn, type Caller, type Library, type Node } from './definition.js';

const CONSTANTS = new Map([
  ...(['PI', 'E', 'SQRT2', 'LN2', 'LN10', 'LOG2E', 'SQRT1_2'] as const).map(
    (name) => [name as string, Math[name]] as const,
  ),
  // EXSLT spells it so.
  ['SQRRT2', Math.SQRT2],
]);

type Pick = (a: number, b: number) => number;

const numbersOf = ({ textOf }: Caller, nodes: Node[]): number[] =>
  nodes.map((node) => stringToNumber(textOf(node)));

/** One value that is no number spoils it. */
const extreme = (numbers: number[], pick: Pick): number =>
  numbers.reduce((a, b) => pick(a, b), numbers[0] ?? NaN);

function nodesWithExtreme(caller: Caller, nodes: Node[], pick: Pick): Node[] {
  const numbers = numbersOf(caller, nodes);
  const wanted = extreme(numbers, pick);
  return nodes.filter((_, n) => numbers[n] === wanted);
}

/** EXSLT's math module. */
export const MATH: Library = {
  min: fn('o', 'number', (caller, nodes: Node[]) => extreme(numbersOf(caller, nodes), Math.min)),
  max: fn('o', 'number', (caller, nodes: Node[]) => extreme(numbersOf(caller, nodes), Math.max)),
  lowest: fn('o', 'nodes', (caller, nodes: Node[]) => nodesWithExtreme(caller, nodes, Math.min)),
  highest: fn('o', 'nodes', (caller, nodes: Node[]) => nodesWithExtreme(caller, nodes, Math.max)),
  ...each('abs sqrt log exp sin cos tan asin acos atan', (name) =>
    fn('n', 'number', (_, x: number) => Math[name as 'abs'](x)),
  ),
  power: fn('nn', 'number', (_, base: number, exponent: number) => base ** exponent),
  atan2: fn('nn', 'number', (_, y: number, x: number) => Math.atan2(y, x)),
  // Xalan and libxslt both take the precision as a count of characters.
  constant: fn('sn', 'number', (_, name: string, precision: number) =>
    parseFloat(CONSTANTS.get(name)?.toFixed(30).slice(0, precision) ?? ''),
  ),
  random: fn('', 'number', (caller) => caller.random()),
};
