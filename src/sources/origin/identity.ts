import { createHash } from 'node:crypto';
import type { Headers } from './headers.js';

/** What any browser sends, whoever is using it; and the id that every request gets. */
const ORDINARY =
  /^(accept(-charset|-encoding|-language)?|user-agent|referer|cache-control|pragma|priority|dnt|upgrade-insecure-requests|sec-(fetch-.*|ch-.*|gpc)|x-request-id)$/;

/** A hash that two requests share only if an origin could not tell their senders apart. */
export function identityOf(request: Headers): string {
  const telling = Object.entries(request).filter(
    ([name, value]) => value !== undefined && !ORDINARY.test(name),
  );
  return createHash('sha256').update(JSON.stringify(telling.sort())).digest('base64url');
}
