import type { Rule } from '../../site/config/model.js';
import { writeRule } from '../../site/config/rules.js';
import type { Log } from '../../site/log.js';
import { describesItems, isPaged, type Stylesheet } from '../../pages/render/stylesheet.js';

/** The stylesheets that each rule was last held against. */
const examined = new WeakMap<Rule, string>();

/** Tells the log, once for each edit, of what a rule says and its stylesheets do not use. */
export function reportUnused(rule: Rule, chain: Stylesheet[], log: Log): void {
  const hashes = chain.map(({ hash }) => hash).join();
  if (examined.get(rule) === hashes) return;
  examined.set(rule, hashes);
  const warn = (setting: string, why: string): void => {
    log.warn({ file: 'config/XSLConfig.xml' }, `In ${writeRule(rule)}, ${setting} has no effect: ${why}`);
  };
  for (const name of rule.params ?? [])
    if (!chain.some(({ parameters }) => parameters.includes(name)))
      warn(`the parameter ${name}`, 'the stylesheet does not declare it');
  for (const name of ['sort', 'filter'] as const)
    if (rule[name] && !chain.some(isPaged)) warn(name, 'the stylesheet does not declare Start');
  for (const name of ['title', 'image', 'text', 'facts', 'heading'] as const)
    if (rule[name] && !chain.some(describesItems)) warn(name, 'it is for the built-in view');
}
