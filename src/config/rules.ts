import { percentDecode } from '../sources/files/site-url.js';
import type { Prolog } from '../engine/xml/document.js';
import { collapseSpace, escapeXml } from '../engine/xml/text.js';
import type { DeviceClass, Rule } from './model.js';

/** Whether a rule is the catch-all root="*", for documents with no other rule and no stylesheet of their own. */
export function isFallback({ root, dtd, public: publicId }: Rule): boolean {
  return root === '*' && !dtd && !publicId;
}

export function getAudience(rule: Rule): NonNullable<Rule['for']> {
  return rule.for ?? ((rule.dtd ?? rule.public) ? 'all' : 'browsers');
}

/** A rule as it would be written in the configuration. */
export function writeRule({ stylesheet, ...attributes }: Rule): string {
  const written = Object.entries<string | string[] | undefined>({ ...attributes, parameters: undefined }).map(
    ([name, value = '']) => {
      const text = [value].flat().join(' ');
      return text && ` ${name}="${escapeXml(text)}"`;
    },
  );
  return `<Stylesheet${written.join('')}${stylesheet ? `>${escapeXml(stylesheet)}</Stylesheet>` : '/>'}`;
}

/** The rule that names a document by its DTD or its root. */
export function findRuleByDoctypeOrRoot(
  rules: Rule[],
  prolog: Prolog,
  device: DeviceClass,
): Rule | undefined {
  const naming = rules.filter((rule) => !isFallback(rule));
  return selectRule(naming, prolog, device);
}

export function findFallbackRule(rules: Rule[], prolog: Prolog, device: DeviceClass): Rule | undefined {
  return selectRule(rules.filter(isFallback), prolog, device);
}

/** A rule for the client's device class beats a general one; otherwise the first match wins. */
export function selectRule(rules: Rule[], prolog: Prolog, device: DeviceClass): Rule | undefined {
  const matching = rules.filter((rule) => matchesRule(rule, prolog));
  return matching.find((rule) => rule.profile === device) ?? matching.find((rule) => !rule.profile);
}

/** The last path segment of a name, a relative path, a Windows path or a URL. */
export function dtdFileName(systemId: string): string {
  const segment =
    systemId
      .trim()
      .replace(/[?#].*/, '')
      .split(/[/\\]/)
      .at(-1) ?? '';
  return percentDecode(segment) ?? segment;
}

export function matchesRule(
  rule: Pick<Rule, 'dtd' | 'public' | 'root'>,
  { systemId, publicId, rootName, rootNamespace }: Prolog,
): boolean {
  const isSameId = (
    wanted: string | undefined,
    found: string | undefined,
    normalize: (id: string) => string,
  ): boolean =>
    wanted === undefined ||
    (found !== undefined && normalize(wanted).toLowerCase() === normalize(found).toLowerCase());
  return (
    isSameId(rule.dtd, systemId, dtdFileName) &&
    isSameId(rule.public, publicId, (id) => collapseSpace(id).trim()) &&
    [undefined, '*', rootName, `{${rootNamespace}}${rootName}`].includes(rule.root)
  );
}
