import { textIn } from '../../../xml/events.js';
import { spend } from '../../../xpath/budget.js';
import { asBoolean, asNodes } from '../../../xpath/compiled.js';
import { branching, NOTHING, type Definition } from '../model.js';
import { Output } from '../output.js';
import { compileSort } from '../sorting.js';

export const ifTrue: Definition = (at) => {
  const [test, content] = [asBoolean(at.expression('test')), at.content({ mayBeLast: true })];
  return branching((node, frame) => (test(node, frame) ? content : NOTHING));
};

/** As in libxslt, any other child is passed over. */
export const choose: Definition = (at) => {
  const branches = at.children('when').map((when) => ({
    test: asBoolean(when.expression('test')),
    content: when.content({ mayBeLast: true }),
  }));
  const otherwise = at.children('otherwise')[0]?.content({ mayBeLast: true }) ?? NOTHING;
  return branching((node, frame) => {
    for (const { test, content } of branches) if (test(node, frame)) return content;
    return otherwise;
  });
};

export const forEach: Definition = (at) => {
  const select = asNodes(at.expression('select'), at).run;
  const [sort, content] = [compileSort(at), at.content()];
  return (node, frame, output) => {
    const nodes = sort ? sort(select(node, frame), node, frame) : select(node, frame);
    const { position, size, current } = frame;
    frame.size = nodes.length;
    for (let n = 0; n < nodes.length; n += 1) {
      spend();
      frame.position = n + 1;
      content((frame.current = nodes[n] ?? 0), frame, output);
    }
    frame.position = position;
    frame.size = size;
    frame.current = current;
  };
};

export const message: Definition = (at) => {
  const content = at.content();
  const terminates = at.element.attributes.terminate?.trim() === 'yes';
  return (node, frame) => {
    const own = new Output();
    content(node, frame, own);
    if (terminates) throw at.error(`XTMM9000: xsl:message ended the transform: ${textIn(own.events)}`);
    frame.session.environment.job.onMessage(textIn(own.events));
  };
};
