import { createHash } from 'node:crypto';
import type { Headers } from './headers.js';

/** Headers that do not identify a user: those that every browser sends, and the request id. */
const ORDINARY =
  /^(accept(-charset|-encoding|-language)?|user-agent|referer|cache-control|pragma|priority|dnt|upgrade-insecure-requests|sec-(fetch-.*|ch-.*|gpc)|x-request-id)$/;

/** Hashes the headers by which an origin could tell one user from another. */
export function hashIdentity(request: Headers): string {
  const identifying = Object.entries(request).filter(
    ([name, value]) => value !== undefined && !ORDINARY.test(name),
  );
  return createHash('sha256').update(JSON.stringify(identifying.sort())).digest('base64url');
}
