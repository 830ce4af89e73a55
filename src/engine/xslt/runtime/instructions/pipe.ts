import { resolveName } from '../../../xml/input.js';
import type { Run } from '../../../xpath/compiled.js';
import { elementsIn } from '../../elements.js';
import { failure, type Context, type Definition } from '../model.js';

/** Xalan's pipeDocument. A thread runs one transform at a time, so the pipe is only noted, to be run afterwards. */
export const pipeDocument: Definition = (at) => {
  const [source, target] = [at.template('source'), at.template('target')];
  const stages = childrenNamed(at, 'stylesheet').map((stage) => ({
    href: textOf(stage, 'href'),
    parameters: childrenNamed(stage, 'param').map(
      (parameter) => [textOf(parameter, 'name'), textOf(parameter, 'value')] as const,
    ),
  }));
  if (!source || !target || !stages.length)
    return failure(at, 'pipeDocument needs a source, a target and a <stylesheet>');

  return (node, frame) => {
    const { pipes, job } = frame.session.environment;
    const { files } = job;
    const reference = source.run(node, frame);
    const name = resolveName(files, reference, files.urlOf(job.source.name));
    if (name === undefined) throw at.error(`The source ${reference} is remote or outside the site`);
    pipes.push({
      source: name,
      href: target.run(node, frame),
      stages: stages.map(({ href, parameters }) => {
        const stylesheet = resolveName(files, href(node, frame), at.base);
        if (!stylesheet)
          throw at.error(`The stylesheet ${href(node, frame)} is missing, remote or outside the site`);
        return {
          stylesheet,
          parameters: Object.fromEntries(
            parameters.map(([key, value]) => [key(node, frame), value(node, frame)]),
          ),
        };
      }),
    });
  };
};

function childrenNamed(at: Context, name: string): Context[] {
  return elementsIn(at.element)
    .filter(({ local }) => local === name)
    .map((child) => at.child(child));
}

function textOf(at: Context, attribute: string): Run<string> {
  return at.template(attribute)?.run ?? ((): string => '');
}
