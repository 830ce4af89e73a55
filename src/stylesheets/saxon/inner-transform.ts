// Runs fn:transform with a stylesheet from our cache. SaxonJS's own would compile it again for every call.
import { createHash } from 'node:crypto';
import { messageOf, TrifoldError } from '../../engine/errors.js';
import { splitName } from '../../engine/xml/names.js';
import { TooLarge } from '../../engine/xpath/budget.js';
import type { Transformation } from '../../engine/xslt/job.js';
import { load, toTransformError } from './loaded.js';
import { SaxonJS, type Destination, type TransformOptions } from './saxon-js.js';
import { MOST_CALLED, type CalledStylesheet, type SaxonStylesheet, type Traits } from './traits.js';

const ERRORS = 'http://www.w3.org/2005/xqt-errors';

/** The options of a call, as the function `transform` in library.ts writes them. */
interface Call {
  base: string;
  location: string | null;
  text: string | null;
  staticParameters: Record<string, string>;
  initialMode: string | null;
  initialTemplate: string | null;
  initialFunction: string | null;
  delivery: Destination;
  outputUri: string | null;
  output: TransformOptions['outputProperties'];
  /** The values arrive as one flat sequence. Each entry says how many of its items belong to an option or parameter. */
  values: [option: string, name: string, count: number][];
}

/** Runs the fn:transform calls of one outer transform, including nested calls. */
export class InnerTransforms {
  /**
   * Set if a called stylesheet is not loaded yet. Compiling it may take a minute, so the worker does not wait: it
   * throws this error, and the server loads the stylesheet and restarts the render. The error is also stored here,
   * because an xsl:try may swallow it.
   */
  interruption?: TrifoldError;
  /** The traits of the innermost stylesheet that is running. */
  running: Traits;
  /** The last error that was returned to a calling stylesheet, which sees only its code and description. */
  private failure?: { description: string; error: TrifoldError };
  /** The stylesheets that this transform has called so far. */
  private readonly keys = new Set<string>();

  constructor(
    private readonly outer: SaxonStylesheet,
    private readonly job: Transformation,
    /** Runs SaxonJS within the limits of the outer transform. */
    private readonly confine: <T>(work: () => T) => T,
  ) {
    this.running = load(outer, job.heapMb).traits;
  }

  /** Restores the file and line of an inner stylesheet's error that its caller has not caught. */
  findCause(error: unknown): unknown {
    return this.failure?.description === messageOf(error) ? this.failure.error : error;
  }

  stripsSpace(json: string): boolean {
    const stylesheet = this.findStylesheet(JSON.parse(json) as Call);
    return !(stylesheet instanceof TrifoldError) && load(stylesheet, this.job.heapMb).traits.stripsSpace;
  }

  /** Returns the XPath map of the results, or of the error. `items` is an XPath map that holds the call's values. */
  run(json: string, items: unknown): unknown {
    const call = JSON.parse(json) as Call;
    const stylesheet = this.findStylesheet(call);
    if (stylesheet instanceof TrifoldError)
      return this.returnError(stylesheet, `Q{${ERRORS}}FOXT0002`, stylesheet.message);
    const { traits, compiled } = load(stylesheet, this.job.heapMb);
    if (traits.readsClock) this.job.onSingleUse?.();
    const results = new Map<string, unknown>();
    const options: TransformOptions = {
      stylesheetInternal: compiled,
      ...readValues(call, items),
      initialMode: call.initialMode ?? undefined,
      initialTemplate: call.initialTemplate ?? undefined,
      initialFunction: call.initialFunction ?? undefined,
      baseOutputURI: call.outputUri ?? undefined,
      destination: call.delivery,
      resultForm: 'xdm',
      outputProperties: call.output,
      deliverMessage: ({ textContent }) => {
        this.job.onMessage(textContent ?? '');
      },
      deliverResultDocument: () => ({
        destination: call.delivery,
        save: (uri, result) => results.set(String(uri) || 'output', result),
      }),
    };
    const caller = this.running;
    this.running = traits;
    try {
      const { principalResult } = this.confine(() => SaxonJS.transform(options, 'sync'));
      const key = call.outputUri ?? 'output';
      if (!results.has(key)) results.set(key, principalResult);
    } catch (error) {
      if (this.interruption || error instanceof TooLarge) throw error;
      const failure = toTransformError(this.findCause(error), traits);
      if (failure.fault.code !== 'transform-failed') throw failure;
      return this.returnError(failure, String((error as { code?: string }).code), messageOf(error));
    } finally {
      this.running = caller;
    }
    return toXPathMap(results, call.delivery);
  }

  /** An xsl:try cannot catch what JavaScript throws, so the error is returned under the key 0 for XPath to raise. */
  private returnError(error: TrifoldError, code: string, description: string): unknown {
    this.failure = { description, error };
    const [uri, local] = code.startsWith('Q{') ? splitName(code) : [ERRORS, 'FOXT0001'];
    const params = { parts: [uri, local, description] };
    return SaxonJS.XPath.evaluate('map { 0: array { array:flatten($parts) ! string() } }', null, {
      params,
      resultForm: 'xdm',
    });
  }

  private findStylesheet({ base, location, text, staticParameters }: Call): SaxonStylesheet | TrifoldError {
    const { outer, job } = this;
    if (location === null && text === null)
      throw new Error('fn:transform needs stylesheet-location, stylesheet-node or stylesheet-text');
    const name = job.files.nameOf(location ?? base) ?? location ?? outer.name;
    const wanted = { name, text: text ?? undefined, staticParameters };
    const key = createHash('sha256').update(JSON.stringify(wanted)).digest('hex');
    if (this.keys.add(key).size > MOST_CALLED) {
      const cause = `One page may run at most ${MOST_CALLED} different stylesheets with fn:transform`;
      throw (this.interruption ??= new TrifoldError({ code: 'limit-exceeded', file: outer.name, cause }));
    }
    const found = outer.called?.[key];
    if (found) return found;
    const fault = outer.unloadable?.[key];
    if (fault) return new TrifoldError(fault);
    const needs: CalledStylesheet = { key, ...wanted };
    const cause = `fn:transform needs ${name}`;
    throw (this.interruption ??= new TrifoldError({
      code: 'transform-failed',
      file: outer.name,
      cause,
      needs,
    }));
  }
}

function readValues(
  { values }: Call,
  map: unknown,
): Pick<TransformOptions, 'stylesheetParams'> & Partial<TransformOptions> {
  const items = SaxonJS.XPath.evaluate('$map?items', null, {
    params: { map },
    resultForm: 'xdm',
  }) as unknown[];
  const all = values.map(([option, name, count]) => ({ option, name, value: items.splice(0, count) }));
  const read = (wanted: string): typeof all => all.filter(({ option }) => option === wanted);
  const readParameters = (option: string): Record<string, unknown> =>
    Object.fromEntries(read(option).map(({ name, value }) => [name, value]));
  return {
    sourceNode: read('source-node')[0]?.value[0],
    initialSelection: read('initial-match-selection')[0]?.value,
    globalContextItem: read('global-context-item')[0]?.value[0],
    functionParams: read('function-params').map(({ value }) => value),
    stylesheetParams: readParameters('stylesheet-params'),
    templateParams: readParameters('template-params'),
    tunnelParams: readParameters('tunnel-params'),
  };
}

function toXPathMap(results: Map<string, unknown>, delivery: Destination): unknown {
  const params: Record<string, unknown> = {};
  const entries = Array.from(results, ([key, value], n) => {
    Object.assign(params, { [`key${n}`]: key, [`value${n}`]: value ?? [] });
    return `string($key${n}): ${delivery === 'serialized' ? 'string' : ''}($value${n})`;
  });
  return SaxonJS.XPath.evaluate(`map { ${entries.join(', ')} }`, null, { params, resultForm: 'xdm' });
}
