import type { Route, Rule } from '../../config/model.js';
import { writeRule } from '../../config/rules.js';
import type { Log } from '../../common/log.js';
import { describesItems, isPaged, type Stylesheet } from '../../stylesheets/load/stylesheet.js';
import { hasIncludes } from '../../engine/xinclude/expand.js';
import type { TreeData } from '../../engine/xml/tree.js';
import type { Services } from './services.js';
import { THEME_SETTINGS } from '../../config/look.js';

/** The hashes of the stylesheets that each rule was last checked against. */
const examined = new WeakMap<Rule, string>();

/** Warns, once for each edit, about the settings of a rule that its stylesheets do not use. */
export function reportUnused(
  rule: Rule,
  chain: Stylesheet[],
  { log, config }: Services,
  route?: Route,
): void {
  const hashes = chain.map(({ hash }) => hash).join();
  if (examined.get(rule) === hashes) return;
  examined.set(rule, hashes);
  const warn = (setting: string, why: string): void => {
    const where = route ? `the route ${route.path}` : writeRule(rule);
    log.warn(
      { file: 'config/XSLConfig.xml', line: route?.line },
      `In ${where}, ${setting} has no effect: ${why}`,
    );
  };
  for (const name of [...(rule.params ?? []), ...Object.keys(rule.parameters ?? {})])
    if (!chain.some(({ parameters }) => parameters.includes(name)))
      warn(`the parameter ${name}`, 'the stylesheet does not declare it');
  for (const name of ['sort', 'filter'] as const)
    if (rule[name] && !chain.some(isPaged)) warn(name, 'the stylesheet does not declare Start');
  // JSON output uses `heading` and `title`, even if the page does not.
  const hasJson = chain.some(isPaged) && config.current().formats?.includes('json') !== false;
  for (const name of ['title', 'image', 'text', 'facts', 'price', 'heading', ...THEME_SETTINGS] as const)
    if (rule[name] && !(hasJson && (name === 'heading' || name === 'title')) && !chain.some(describesItems))
      warn(name, 'it is for the built-in view');
}

const searched = new WeakSet<TreeData>();

/** Warns, once for each edit of a document, about xi:include elements that nothing will expand. */
export function reportIncludes(
  { name, tree }: { name: string; tree: TreeData },
  chain: Stylesheet[],
  log: Log,
): void {
  if (searched.has(tree) || chain.some(({ knowsXInclude }) => knowsXInclude)) return;
  searched.add(tree);
  if (hasIncludes(tree))
    log.warn(
      { file: name },
      'its xi:include elements are left out; give --xinclude on, or xinclude="on" on its rule or route',
    );
}
