// An origin's Content-Security-Policy was written for its XML, and would block the built-in view's inline <style>.
import { createHash } from 'node:crypto';
import { asBuffer } from '../../engine/platform.js';
import { unescapeXml } from '../../engine/xml/text.js';
import { HTML_TYPE, type Page } from '../../render/page.js';
import type { Headers } from '../../sources/origin/headers.js';

const POLICIES = ['content-security-policy', 'content-security-policy-report-only'];
/** The first of these directives that a policy contains applies to <style> elements. */
const DIRECTIVES = ['style-src-elem', 'style-src', 'default-src'];

/** Adds the hash of the page's first <style> to each Content-Security-Policy, which allows that style and no other. */
export function withStyleAllowed(headers: Headers, { body, mediaType }: Page): Headers {
  const names = POLICIES.filter((name) => headers[name] !== undefined);
  const style = names.length
    ? /<style[^>]*>([^]*?)<\/style>/.exec(asBuffer(body).toString())?.[1]
    : undefined;
  if (style === undefined) return headers;
  const text = mediaType === HTML_TYPE ? style : unescapeXml(style);
  const source = `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const widened = names.map((name) => {
    const policies = [headers[name] ?? []].flat().flatMap((header) => header.split(','));
    return [name, policies.map((policy) => addStyleSource(policy, source)).join(', ')] as const;
  });
  return { ...headers, ...Object.fromEntries(widened) };
}

function addStyleSource(policy: string, source: string): string {
  const directives = policy.split(';').map((directive) => directive.trim().split(/\s+/));
  const deciding = DIRECTIVES.map((name) => directives.find(([own]) => own?.toLowerCase() === name)).find(
    Boolean,
  );
  const [name = '', ...sources] = deciding ?? [];
  const has = (pattern: RegExp): boolean => sources.some((one) => pattern.test(one));
  // Leave a policy that already allows inline styles: browsers ignore 'unsafe-inline' once there is a hash.
  if (!deciding || (has(/^'unsafe-inline'$/i) && !has(/^'(nonce|sha\d+)-/i))) return policy.trim();
  const isDefault = name.toLowerCase() === 'default-src';
  const widened = [
    isDefault ? 'style-src' : name,
    ...sources.filter((one) => !/^'none'$/i.test(one)),
    source,
  ];
  return [...directives.filter((directive) => isDefault || directive !== deciding), widened]
    .map((directive) => directive.join(' '))
    .filter(Boolean)
    .join('; ');
}
