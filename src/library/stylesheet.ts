import { isStackOverflow, outOfStack, TrifoldError, withMessages, type Problem } from '../engine/errors.js';
import { parseDocument } from '../engine/xml/document.js';
import { resolveName, type XmlInput } from '../engine/xml/input.js';
import { expandedName } from '../engine/xml/names.js';
import type { Dialect } from '../engine/xslt/dialect.js';
import { isXsl } from '../engine/xslt/elements.js';
import { Program } from '../engine/xslt/runtime/program.js';
import { forgetNamesIfMany, runProgram } from '../engine/xslt/runtime/transform.js';
import type { Transformation, Transformed } from '../engine/xslt/job.js';
import { declarationsIn, readModules, type Declaration } from '../engine/xslt/modules.js';
import { refusalOf } from '../engine/xslt/survey/findings.js';
import { survey } from '../engine/xslt/survey/survey.js';
import { withIncludes } from '../engine/xinclude/expand.js';

/** Keeps a runaway text from ending the caller's process: no result grows beyond about an eighth of this. */
const HEAP_MB = 2048;

/** How often names have been forgotten. A program from before then is compiled again. */
let era = 0;

/** A stylesheet that runs on its caller's thread, in Node or in a browser. */
export class Runnable {
  readonly warnings: Problem[];
  private readonly name: string;
  private readonly declarations: Declaration[];
  private compiled?: { program: Program; era: number };

  constructor(
    input: XmlInput,
    readonly dialect: Dialect,
  ) {
    const { name, files } = input;
    try {
      const modules = readModules(name, {
        files,
        content: input,
        locate: (href, base) => resolveName(files, href, base) ?? href,
        missing: (module, place) =>
          new TrifoldError({
            code: 'bad-stylesheet',
            ...place,
            cause: `The stylesheet ${module} is missing, or nothing may load it`,
          }),
      });
      const findings = survey(modules);
      const refusal = refusalOf(findings, dialect);
      if (refusal) throw new TrifoldError({ code: 'bad-stylesheet', ...refusal });
      this.declarations = declarationsIn(modules);
      this.warnings = findings.warnings;
      this.name = name;
    } catch (error) {
      throw isStackOverflow(error) ? outOfStack({ file: name }) : error;
    }
  }

  /** Those of some names that are not among its parameters. */
  undeclared(names: string[]): string[] {
    const isNamed = (name: string, { element }: Declaration): boolean =>
      isXsl(element, 'param') &&
      [name, `Q{}${name}`].includes(expandedName(element.attributes.name ?? '', element.namespaces));
    return names.filter((name) => !this.declarations.some((declaration) => isNamed(name, declaration)));
  }

  run(input: XmlInput, job: Omit<Transformation, 'source' | 'heapMb'>, xinclude = false): Transformed {
    if (forgetNamesIfMany()) era += 1;
    if (this.compiled?.era !== era)
      this.compiled = { program: new Program(this.declarations, true, this.dialect), era };
    const parsed = parseDocument(input);
    const { tree, warnings } = xinclude ? withIncludes(input, parsed) : parsed;
    const source = { name: input.name, tree, isFile: tree === parsed.tree };
    const messages: string[] = [];
    const onMessage = (text: string): void => {
      messages.push(text);
      job.onMessage(text);
    };
    let result: Transformed;
    try {
      result = runProgram(this.compiled.program, this.name, {
        ...job,
        onMessage,
        source,
        original: input,
        heapMb: HEAP_MB,
      });
    } catch (error) {
      throw withMessages(error, messages);
    }
    return {
      ...result,
      warnings: [...warnings.map((cause) => ({ file: input.name, cause })), ...(result.warnings ?? [])],
    };
  }
}
