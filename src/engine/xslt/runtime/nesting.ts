// The limits of xsltproc's --maxdepth and --maxvars. A stylesheet that is run without them does not pay for counting.
import { TrifoldError } from '../../errors.js';
import { runTailCalls, type Body, type Variables } from './model.js';

export interface NestingLimits {
  /** The most templates that may be running inside each other. */
  maxDepth?: number;
  /** The most variables and parameters that a template's callers may hold together. */
  maxVariables?: number;
}

/** Returns a function that wraps a template's body, so that it fails when it starts beyond the limits. */
export function limitNesting({
  maxDepth = Infinity,
  maxVariables = Infinity,
}: NestingLimits): (body: Body) => Body {
  let running = { depth: 0, variablesOfCallers: 0, variables: [] as Variables };
  return (body) => ({
    ...body,
    run(node, frame, output) {
      const caller = running;
      const variablesOfCallers =
        caller.variablesOfCallers + caller.variables.filter((value) => value !== undefined).length;
      if (caller.depth >= maxDepth) throw tooDeep(body, `${maxDepth} nested templates (--maxdepth)`);
      if (variablesOfCallers > maxVariables) throw tooDeep(body, `${maxVariables} variables (--maxvars)`);
      running = { depth: caller.depth + 1, variablesOfCallers, variables: frame.variables };
      try {
        body.run(node, frame, output);
        // Run tail calls now, and not after returning, so that they count as nested.
        runTailCalls(node, frame, output);
      } finally {
        running = caller;
      }
    },
  });
}

function tooDeep({ file, line }: Body, limit: string): TrifoldError {
  const cause = `The recursion goes beyond the limit of ${limit}, and may be endless`;
  return new TrifoldError({ code: 'limit-exceeded', file, line, cause });
}
