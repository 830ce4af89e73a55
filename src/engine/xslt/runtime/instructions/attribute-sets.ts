import { expandedName } from '../../../xml/names.js';
import { xslValue } from '../../elements.js';
import { calledFrom, variablesFor, type Context, type Instruction } from '../model.js';
import { spend } from '../../../xpath/budget.js';

/** Adds the attributes that an element's use-attribute-sets names. Nothing, if it names none. */
export function compileAttributeSets(at: Context): Instruction | undefined {
  const names = xslValue(at.element, 'use-attribute-sets')?.match(/\S+/g) ?? [];
  const sets = names.flatMap(
    (name) => at.declared.attributeSets.get(expandedName(name, at.namespaces)) ?? [],
  );
  if (!sets.length) return undefined;
  return (node, frame, output) => {
    for (const set of sets) {
      spend();
      const body = (frame.session.running = set.body());
      body.run(node, calledFrom(frame, variablesFor(body, [])), output);
    }
  };
}
