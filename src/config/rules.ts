import type { DocumentType } from '../xml/document.js';
import { collapseSpace } from '../xml/text.js';
import type { DeviceClass, Rule } from './model.js';

/** A rule for the class beats a general one; otherwise the first match wins. */
export function selectRule(rules: Rule[], type: DocumentType, device: DeviceClass): Rule | undefined {
  const matching = rules.filter((rule) => matches(rule, type));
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
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function matches(rule: Rule, { systemId, publicId, rootName, rootNamespace }: DocumentType): boolean {
  const agree = (
    wanted: string | undefined,
    found: string | undefined,
    essence: (id: string) => string,
  ): boolean =>
    wanted === undefined ||
    (found !== undefined && essence(wanted).toLowerCase() === essence(found).toLowerCase());
  return (
    agree(rule.dtd, systemId, dtdFileName) &&
    agree(rule.public, publicId, (id) => collapseSpace(id).trim()) &&
    [undefined, rootName, `{${rootNamespace}}${rootName}`].includes(rule.root)
  );
}
