import { asString, type Run } from '../../../xpath/compiled.js';
import { isDeclaration, XSL } from '../../elements.js';
import { builtInElement } from '../../library/libraries.js';
import { failure, type Context, type Definition, type Instruction } from '../model.js';
import { Output } from '../output.js';
import { pipeDocument } from './pipe.js';

/** An element in an extension namespace, or one of a later XSLT: built in, from a script, or else its xsl:fallback. */
export const extensionElement: Definition = (at) => {
  const { uri, local } = at.element;
  const kind = builtInElement(uri, local);
  if (kind === 'result') return functionResult(at);
  const name = `Q{${uri}}${local}`;
  const fallbacks = at.children('fallback').map((fallback) => fallback.content());
  const instead: Instruction = (node, frame, output) => {
    for (const fallback of fallbacks) fallback(node, frame, output);
  };
  if (uri === XSL && !kind)
    return fallbacks.length || at.declared.dialect.skipsUnknown
      ? instead
      : failure(at, `XTDE1450: The instruction xsl:${local} is not available`);

  const own =
    kind === 'pipeDocument' ? pipeDocument(at) : kind ? secondaryResult(at, kind) : scriptElement(at, name);
  if (!fallbacks.length) return own;
  return (node, frame, output) => {
    (frame.session.environment.hasElement(name) ? own : instead)(node, frame, output);
  };
};

function functionResult(at: Context): Instruction {
  const { run } = at.value();
  return (node, frame) => {
    frame.result ??= run(node, frame);
  };
}

function secondaryResult(at: Context, action: string): Instruction {
  const [attributes, content] = [compileAttributes(at, 'select'), at.content()];
  return (node, frame) => {
    const own = new Output();
    const values = attributes(node, frame);
    const { secondary } = frame.session.environment;
    if (action === 'document') secondary.enclosing.push(values.href ?? '');
    content(node, frame, own);
    if (action === 'document') secondary.enclosing.pop();
    at.locating(() => {
      secondary.write(action, values, own.events);
    });
  };
}

function scriptElement(at: Context, name: string): Instruction {
  const attributes = compileAttributes(at);
  return (node, frame, output) => {
    const values = attributes(node, frame);
    output.copy(at.locating(() => frame.session.callScriptElement(name, values, node)));
  };
}

/** Each is a template, but for one that may be an expression. */
function compileAttributes(at: Context, expression?: string): Run<Record<string, string>> {
  const values = Object.keys(at.element.attributes)
    .filter((key) => !key.includes(':') && !isDeclaration(key))
    .map(
      (key) =>
        [
          key,
          asString(key === expression ? at.expression(key) : (at.template(key) ?? at.expression(key))),
        ] as const,
    );
  return (node, frame) => Object.fromEntries(values.map(([key, value]) => [key, value(node, frame)]));
}
