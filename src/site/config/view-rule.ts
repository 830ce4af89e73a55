// What flags say about the catalogs that the built-in view shows with no rule of their own.
import { itemRuleIn, type ItemRule } from '../../catalog/item-index.js';
import type { Log } from '../log.js';
import type { ConfigSource, Rule, VersionedConfig } from './model.js';
import { isFallback } from './rules.js';

export function withViewRule(
  source: ConfigSource,
  given: ItemRule,
  hasView: boolean,
  log: Log,
): ConfigSource {
  const flags = itemRuleIn(given);
  const names = Object.keys(flags).join(', ');
  if (!names) return source;
  const isForView = (rule: Rule): boolean => hasView && isFallback(rule) && !rule.stylesheet;
  let known: VersionedConfig | undefined;
  const current = (): VersionedConfig => {
    const config = source.current();
    if (known?.version === config.version) return known;
    if (!config.rules.some(isForView))
      log.warn({}, `${names} has no effect: no document gets the built-in view without a rule of its own`);
    known = {
      ...config,
      rules: config.rules.map((rule) => (isForView(rule) ? { ...rule, ...flags } : rule)),
    };
    return known;
  };
  current();
  return {
    current,
    get failure() {
      return source.failure;
    },
  };
}

/** As they would be typed in a shell. */
export function flagsOf(rule: ItemRule): string {
  const quoted = (text: string): string => {
    if (/^[\w@./:-]+$/.test(text)) return text;
    return text.includes("'") && !/["$`\\!]/.test(text) ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
  };
  return Object.entries<string | string[]>({ ...itemRuleIn(rule) })
    .filter(([, value]) => value.length)
    .map(([name, value]) => `--${name} ${quoted([value].flat().join(' '))}`)
    .join(' ');
}
