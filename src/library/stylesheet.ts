import {
  badStylesheet,
  isStackOverflow,
  outOfStack,
  TrifoldError,
  withMessages,
  type Problem,
} from '../engine/errors.js';
import { resolveName, type XmlInput } from '../engine/xml/input.js';
import { expandedName, prefixOf, type Namespaces, NO_NAMESPACES } from '../engine/xml/names.js';
import type { Dialect } from '../engine/xslt/dialect.js';
import { isXsl, nameIn } from '../engine/xslt/elements.js';
import type { NestingLimits } from '../engine/xslt/runtime/nesting.js';
import { Program } from '../engine/xslt/runtime/program.js';
import { forgetNamesIfMany as forgetNames, runProgram } from '../engine/xslt/runtime/transform.js';
import type { Transformation, Transformed } from '../engine/xslt/job.js';
import { declarationsIn, readModules, type Declaration, type Module } from '../engine/xslt/modules.js';
import { refusalOf } from '../engine/xslt/survey/findings.js';
import { survey } from '../engine/xslt/survey/survey.js';

/** Keeps a runaway transform from exhausting the caller's heap: a result is limited to about an eighth of this. */
const HEAP_MB = 2048;

/** Counts resets of the engine's name table. A program compiled before the last reset must be compiled again. */
let nameResets = 0;

export function forgetNamesIfMany(): void {
  if (forgetNames()) nameResets += 1;
}

/** Expands a parameter's name to Q{uri}local. It also accepts {uri}local. */
export function expandParameterName(name: string, namespaces: Namespaces): string {
  return /^Q?\{/.test(name) ? name.replace(/^\{/, 'Q{') : expandedName(name, namespaces);
}

/** A stylesheet that runs on its caller's thread, in Node or in a browser. */
export class Runnable {
  readonly warnings: Problem[];
  private readonly name: string;
  private readonly declarations: Declaration[];
  private readonly parameters: Declaration[];
  private compiled?: { program: Program; nameResets: number };

  constructor(
    input: XmlInput,
    readonly dialect: Dialect,
    parsed?: Map<string, Module>,
    private readonly limits?: NestingLimits,
  ) {
    const { name, files } = input;
    try {
      const modules = readModules(name, {
        files,
        content: input,
        parsed,
        locate: (href, base) => resolveName(files, href, base) ?? href,
        missing: (module, place, href = module) =>
          badStylesheet(`The stylesheet ${href} is missing, or nothing may load it`, place),
      });
      const findings = survey(modules);
      const refusal = refusalOf(findings, dialect);
      if (refusal) throw new TrifoldError({ code: 'bad-stylesheet', ...refusal });
      this.declarations = declarationsIn(modules);
      this.parameters = this.declarations.filter(({ element }) => isXsl(element, 'param'));
      this.warnings = findings.warnings;
      this.name = name;
    } catch (error) {
      throw isStackOverflow(error) ? outOfStack({ file: name }) : error;
    }
  }

  /** Returns the names that the stylesheet does not declare as parameters. */
  findUndeclared(names: string[]): string[] {
    return names.filter(
      (name) => !this.parameters.some(({ element }) => nameIn(element) === this.expandName(name)),
    );
  }

  run(job: Omit<Transformation, 'heapMb'>): Transformed {
    forgetNamesIfMany();
    if (this.compiled?.nameResets !== nameResets)
      this.compiled = {
        program: new Program(this.declarations, true, this.dialect, this.limits),
        nameResets,
      };
    const messages: string[] = [];
    const onMessage = (text: string): void => {
      messages.push(text);
      job.onMessage(text);
    };
    const byExpandedName = <Value>(given: Record<string, Value> = {}): Record<string, Value> =>
      Object.fromEntries(Object.entries(given).map(([name, value]) => [this.expandName(name), value]));
    const [parameters, nodeParameters] = [byExpandedName(job.parameters), byExpandedName(job.nodeParameters)];
    try {
      return runProgram(this.compiled.program, this.name, {
        heapMb: HEAP_MB,
        ...job,
        parameters,
        nodeParameters,
        onMessage,
      });
    } catch (error) {
      throw withMessages(error, messages);
    }
  }

  /** Resolves a prefix with the namespaces of the xsl:param elements. The main module's come last and take priority. */
  private expandName(name: string): string {
    const prefix = prefixOf(name);
    const declaring = prefix
      ? this.parameters.findLast(({ element }) => element.namespaces[prefix])
      : undefined;
    return expandParameterName(name, declaring?.element.namespaces ?? NO_NAMESPACES);
  }
}
