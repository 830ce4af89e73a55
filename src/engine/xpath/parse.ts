export type Expression =
  | { kind: 'literal'; value: string }
  | { kind: 'number'; value: number }
  | { kind: 'variable'; name: string }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'negation'; operand: Expression }
  | { kind: 'binary'; operator: string; left: Expression; right: Expression }
  | { kind: 'filter'; primary: Expression; predicates: Expression[] }
  | { kind: 'path'; start?: Expression; steps: Step[] };

export interface Step {
  /** Empty for the first step of a relative path. */
  separator: '' | '/' | '//';
  /** Empty for the root alone. */
  axis: string;
  test: string;
  predicates: Expression[];
}

/** The text is not XPath 1.0. It may still be a later XPath. */
export class NotXPath1 extends Error {}

/** The text is no XPath of any version. */
export class NotXPath extends NotXPath1 {}

const NAME = '[A-Za-z_\\xc0-\\u{effff}][\\w.\\xb7\\xc0-\\u{effff}-]*';
const TOKEN = new RegExp(
  `[ \\t\\r\\n]*(?:("[^"]*"|'[^']*'|(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][-+]?\\d+)?|${NAME}(?::(?:${NAME}|\\*))?|//|::|\\.\\.|[!<>]=|[-+*=<>|/@$.,()[\\]])|$)`,
  'uy',
);
const IS_NAME = new RegExp(`^${NAME}`, 'u');
const AXIS =
  /^(child|attribute|self|parent|namespace|(ancestor|descendant)(-or-self)?|(following|preceding)(-sibling)?)$/;
const KIND_TEST = /^(element|attribute|document-node|processing-instruction|function)$/;
const NODE_TYPE = /^(node|text|comment|processing-instruction)$/;
/** Loosest first. */
const OPERATORS = [['or'], ['and'], ['=', '!='], ['<', '<=', '>', '>='], ['+', '-'], ['*', 'div', 'mod']];
/** Where XPath 1.0 stops reading, these may go on in a later XPath: the last token read, a space, and the next. */
const LATER_SYNTAX =
  /^\S* (eq|ne|[lg][te]|is|to|idiv|union|intersect|except|instance|cast(able)?|treat|then|[,(+[])$|^(\( \)|\[ ]|\| \||< <|[=>] >|(for|some|every|let) \$|\/\/? [$"'\d].*|" ".*|' '.*)$/s;
/** What only a later XPath has: comments, maps, lookups, function references, "!", ":=" and "*:name". */
const LATER_CHARACTER = /^\s*([?{#:]|!)/;

/** An expression may come from a document, by dyn:evaluate. */
const MOST_TOKENS = 5000;
const DEEPEST = 100;

/** `allowsExponents` is for 1e3, which libxslt reads and XPath 1.0 does not. */
export function parseXPath(text: string, allowsExponents = false): Expression {
  const tokens = tokenize(text);
  if (!allowsExponents && tokens.some((token) => /^[\d.]+e/i.test(token)))
    throw new NotXPath1('It has an exponent');
  return new Parser(tokens).whole();
}

/** The text and the expressions of an attribute value template, by turns. A lone "}" is text, as in libxslt. */
export function splitTemplate(template: string): string[] {
  const parts = [''];
  const pieces = /[^{}]+|\{\{|\}\}?|\{((?:[^'"}]|"[^"]*"|'[^']*')*)\}|\{/g;
  for (const [piece, expression] of template.matchAll(pieces)) {
    if (piece === '{') throw new NotXPath('It has a brace with no partner');
    if (expression !== undefined) parts.push(expression, '');
    else parts.push((parts.pop() ?? '') + (/^[{}]/.test(piece) ? piece.charAt(0) : piece));
  }
  return parts;
}

/** The operands of a run of one operator, such as the alternatives of a pattern. */
export function operandsOf(
  expression: Expression,
  operator: string,
  operands: Expression[] = [],
): Expression[] {
  if (expression.kind !== 'binary' || expression.operator !== operator) operands.push(expression);
  else for (const side of [expression.left, expression.right]) operandsOf(side, operator, operands);
  return operands;
}

/** The expressions directly inside one. Those in predicates have a context of their own, and may be left out. */
export function partsOf(expression: Expression, withPredicates = true): Expression[] {
  switch (expression.kind) {
    case 'call':
      return expression.args;
    case 'negation':
      return [expression.operand];
    case 'binary':
      return [expression.left, expression.right];
    case 'filter':
      return [expression.primary, ...(withPredicates ? expression.predicates : [])];
    case 'path': {
      const predicates = withPredicates ? expression.steps.flatMap((step) => step.predicates) : [];
      return expression.start ? [expression.start, ...predicates] : predicates;
    }
    default:
      return [];
  }
}

export function isPattern(expression: Expression): boolean {
  const isLookUp = (start: Expression): boolean => start.kind === 'call' && /^(id|key)$/.test(start.name);
  return operandsOf(expression, '|').every((alternative) =>
    alternative.kind === 'path'
      ? (!alternative.start || isLookUp(alternative.start)) &&
        alternative.steps.every(({ axis }) => /^(child|attribute|)$/.test(axis))
      : isLookUp(alternative),
  );
}

function tokenize(text: string): string[] {
  const tokens: string[] = [];
  for (TOKEN.lastIndex = 0; tokens.length < MOST_TOKENS;) {
    const from = TOKEN.lastIndex;
    const match = TOKEN.exec(text);
    if (!match) {
      const rest = text.slice(from).trimStart();
      const what = /^["']/.test(rest) ? 'a quote with no partner' : `an unexpected "${rest.charAt(0)}"`;
      throw new (LATER_CHARACTER.test(rest) && tokens.length ? NotXPath1 : NotXPath)(`It has ${what}`);
    }
    if (match[1] === undefined) return tokens;
    tokens.push(match[1]);
  }
  throw new NotXPath1('It is too long');
}

/** Recursive descent by the grammar of XPath 1.0. A token's place tells a name from an operator. */
class Parser {
  private at = 0;
  private depth = 0;

  constructor(private readonly tokens: string[]) {}

  whole(): Expression {
    const expression = this.expression();
    if (this.peek()) this.fail();
    return expression;
  }

  private expression(): Expression {
    if ((this.depth += 1) > DEEPEST) throw new NotXPath1('It is nested too deeply');
    const expression = this.binary(0);
    this.depth -= 1;
    return expression;
  }

  private binary(level: number): Expression {
    const operators = OPERATORS[level];
    return operators ? this.chain(operators, () => this.binary(level + 1)) : this.unary();
  }

  private unary(): Expression {
    if (this.take('-')) return { kind: 'negation', operand: this.unary() };
    return this.chain(['|'], () => this.path());
  }

  private chain(operators: string[], operand: () => Expression): Expression {
    let left = operand();
    while (operators.includes(this.peek()))
      left = { kind: 'binary', operator: this.next(), left, right: operand() };
    return left;
  }

  private path(): Expression {
    const primary = this.primary();
    const predicates = primary ? this.predicates() : [];
    const start: Expression | undefined =
      primary && predicates.length ? { kind: 'filter', primary, predicates } : primary;
    if (!start && this.peek() === '/' && !this.startsStep(this.peek(1)))
      return { kind: 'path', steps: [{ separator: this.next() as '/', axis: '', test: '', predicates: [] }] };

    const steps = start || this.atSeparator() ? [] : [this.step('')];
    while (this.atSeparator()) steps.push(this.step(this.next() as Step['separator']));
    return start && !steps.length ? start : { kind: 'path', start, steps };
  }

  private primary(): Expression | undefined {
    const token = this.peek();
    if (/^["']/.test(token)) return { kind: 'literal', value: this.next().slice(1, -1) };
    if (/^\.?\d/.test(token)) return { kind: 'number', value: Number(this.next()) };
    if (this.take('$')) return { kind: 'variable', name: this.name() };
    if (this.take('(')) return this.closedBy(')', this.expression());
    if (!IS_NAME.test(token) || this.peek(1) !== '(' || NODE_TYPE.test(token)) return undefined;

    const name = this.name();
    this.next();
    const args = this.peek() === ')' ? [] : [this.expression()];
    while (this.take(',')) args.push(this.expression());
    return this.closedBy(')', { kind: 'call', name, args });
  }

  private step(separator: Step['separator']): Step {
    if (this.take('.')) return { separator, axis: 'self', test: 'node()', predicates: [] };
    if (this.take('..')) return { separator, axis: 'parent', test: 'node()', predicates: [] };
    let axis = this.take('@') ? 'attribute' : 'child';
    if (axis === 'child' && this.peek(1) === '::') {
      axis = AXIS.test(this.peek()) ? this.next() : this.fail();
      this.next();
    }
    let test = this.peek() === '*' || IS_NAME.test(this.peek()) ? this.next() : this.fail();
    if (NODE_TYPE.test(test) && this.take('('))
      test += this.closedBy(')', `(${test.startsWith('p') && /^["']/.test(this.peek()) ? this.next() : ''})`);
    return { separator, axis, test, predicates: this.predicates() };
  }

  private predicates(): Expression[] {
    const predicates: Expression[] = [];
    while (this.take('[')) predicates.push(this.closedBy(']', this.expression()));
    return predicates;
  }

  private name(): string {
    return IS_NAME.test(this.peek()) && !this.peek().endsWith('*') ? this.next() : this.fail();
  }

  private startsStep(token: string): boolean {
    return ['*', '@', '.', '..'].includes(token) || IS_NAME.test(token);
  }

  private atSeparator(): boolean {
    return this.peek() === '/' || this.peek() === '//';
  }

  private closedBy<T>(token: string, content: T): T {
    return this.take(token) ? content : this.fail();
  }

  private peek(ahead = 0): string {
    return this.tokens[this.at + ahead] ?? '';
  }

  private next(): string {
    return this.tokens[this.at++] ?? '';
  }

  private take(token: string): boolean {
    return this.peek() === token && Boolean(this.next());
  }

  private fail(): never {
    if (!this.peek()) throw new NotXPath('It ends too soon');
    const count = (token: string): number => this.tokens.filter((other) => other === token).length;
    const isBalanced = count('(') === count(')') && count('[') === count(']');
    const last = this.peek(-1).replace(/^(["']).*/s, '$1');
    // A kind test such as element(*, xs:string) has failed somewhere in its brackets.
    const mayBeLater =
      LATER_SYNTAX.test(`${last} ${this.peek()}`) || this.tokens.some((token) => KIND_TEST.test(token));
    throw new (isBalanced && mayBeLater ? NotXPath1 : NotXPath)(`It has an unexpected "${this.peek()}"`);
  }
}
