import type { Name } from '../xml/names.js';
import { checkSize } from './budget.js';
import {
  asBoolean,
  asNodes,
  asNumber,
  asString,
  boolean,
  CONTEXT_NODE,
  failing,
  firstOf,
  nodes,
  number,
  string,
  type Compiled,
  type Scope,
} from './compiled.js';
import { elementsWithIds } from './ids.js';
import { attributeOf, nameOf, NO_NODE, parentOf, textOf } from './nodes.js';
import { numbers } from './numbers.js';
import { lengthOf, normalizeSpace, substring, translator } from './strings.js';

export interface Definition<In extends Scope = Scope> {
  /** The least and most arguments. */
  arity: [number, number];
  /** Gets the context node for each of the first two arguments that is left out. */
  compile: (args: Arguments, scope: In) => Compiled;
}

export type Arguments = [Compiled, Compiled, ...Compiled[]] & { given: number };

export function define<In extends Scope = Scope>(
  least: number,
  most: number,
  compile: Definition<In>['compile'],
): Definition<In> {
  return { arity: [least, most], compile };
}

export function compileCall<In extends Scope>(
  name: string,
  definition: Definition<In>,
  args: Compiled[],
  scope: In,
): Compiled {
  if (!takes(definition, args.length)) return failing(scope, wrongArity(name, args.length));
  const [first = CONTEXT_NODE, second = CONTEXT_NODE, ...rest] = args;
  const padded: [Compiled, Compiled, ...Compiled[]] = [first, second, ...rest];
  return definition.compile(Object.assign(padded, { given: args.length }), scope);
}

export function takes({ arity: [least, most] }: Pick<Definition, 'arity'>, count: number): boolean {
  return count >= least && count <= most;
}

export function wrongArity(name: string, count: number): string {
  return `XPST0017: The function ${name} does not take ${count} ${count === 1 ? 'argument' : 'arguments'}`;
}

const partOfName = (part: keyof Name & ('uri' | 'local' | 'qualified')): Definition =>
  define(0, 1, ([argument], scope) => {
    const first = firstOf(asNodes(argument, scope));
    return string((node, frame) => {
      const found = first(node, frame);
      return found === NO_NODE ? '' : nameOf(found)[part];
    });
  });

const rounding = (round: (value: number) => number): Definition =>
  define(1, 1, ([argument]) => {
    const value = asNumber(argument);
    return number((node, frame) => round(value(node, frame)));
  });

/** XPath 1.0, section 4. */
export const XPATH_FUNCTIONS = new Map<string, Definition>(
  Object.entries({
    last: define(0, 0, () => number((_, frame) => frame.size)),
    position: define(0, 0, () => number((_, frame) => frame.position)),
    count: define(1, 1, ([argument], scope) => {
      const { run } = asNodes(argument, scope);
      return number((node, frame) => run(node, frame).length);
    }),
    id: define(1, 1, ([{ run }]) => nodes((node, frame) => elementsWithIds(run(node, frame), node))),
    'local-name': partOfName('local'),
    'namespace-uri': partOfName('uri'),
    name: partOfName('qualified'),

    string: define(0, 1, ([argument]) => string(asString(argument))),
    // This loop is not shared with attribute value templates, because V8 then optimises it less well.
    concat: define(2, Infinity, (args) => {
      const parts = args.map(asString);
      return string((node, frame) => {
        let text = '';
        for (const part of parts) text += part(node, frame);
        checkSize(text.length);
        return text;
      });
    }),
    'starts-with': define(2, 2, ([first, second]) => {
      const [text, start] = [asString(first), asString(second)];
      return boolean((node, frame) => text(node, frame).startsWith(start(node, frame)));
    }),
    contains: define(2, 2, ([first, second]) => {
      const [text, part] = [asString(first), asString(second)];
      return boolean((node, frame) => text(node, frame).includes(part(node, frame)));
    }),
    'substring-before': define(2, 2, ([first, second]) => {
      const [text, mark] = [asString(first), asString(second)];
      return string((node, frame) => {
        const whole = text(node, frame);
        return whole.slice(0, Math.max(0, whole.indexOf(mark(node, frame))));
      });
    }),
    'substring-after': define(2, 2, ([first, second]) => {
      const [text, mark] = [asString(first), asString(second)];
      return string((node, frame) => {
        const whole = text(node, frame);
        const part = mark(node, frame);
        const at = whole.indexOf(part);
        return at < 0 ? '' : whole.slice(at + part.length);
      });
    }),
    substring: define(2, 3, ([first, second, third]) => {
      const [text, start, length] = [asString(first), asNumber(second), third && asNumber(third)];
      return string((node, frame) => substring(text(node, frame), start(node, frame), length?.(node, frame)));
    }),
    'string-length': define(0, 1, ([argument]) => {
      const text = asString(argument);
      return number((node, frame) => lengthOf(text(node, frame)));
    }),
    'normalize-space': define(0, 1, ([argument]) => {
      const text = asString(argument);
      return string((node, frame) => normalizeSpace(text(node, frame)));
    }),
    translate: define(3, 3, ([first, second, third = second]) => {
      const [text, from, to] = [asString(first), asString(second), asString(third)];
      // The lists are nearly always the same as in the last call.
      let last = { from: '', to: '', translate: translator('', '') };
      return string((node, frame) => {
        const whole = text(node, frame);
        const lists = { from: from(node, frame), to: to(node, frame) };
        if (lists.from !== last.from || lists.to !== last.to)
          last = { ...lists, translate: translator(lists.from, lists.to) };
        return last.translate(whole);
      });
    }),

    boolean: define(1, 1, ([argument]) => boolean(asBoolean(argument))),
    not: define(1, 1, ([argument]) => {
      const test = asBoolean(argument);
      return boolean((node, frame) => !test(node, frame));
    }),
    true: define(0, 0, () => boolean(() => true)),
    false: define(0, 0, () => boolean(() => false)),
    lang: define(1, 1, ([argument]) => {
      const wanted = asString(argument);
      return boolean(
        (node, frame) =>
          languageOf(node)
            ?.concat('-')
            .toLowerCase()
            .startsWith(`${wanted(node, frame).toLowerCase()}-`) ?? false,
      );
    }),

    number: define(0, 1, ([argument]) => number(asNumber(argument))),
    sum: define(1, 1, ([argument], scope) => {
      const { run } = asNodes(argument, scope);
      return number((node, frame) =>
        run(node, frame).reduce((sum, term) => sum + numbers.read(textOf(term)), 0),
      );
    }),
    floor: rounding(Math.floor),
    ceiling: rounding(Math.ceil),
    round: rounding(Math.round),
  }),
);

function languageOf(context: number): string | undefined {
  for (let element = context; element !== NO_NODE; element = parentOf(element)) {
    const language = attributeOf(element, 'xml:lang');
    if (language !== undefined) return language;
  }
  return undefined;
}
