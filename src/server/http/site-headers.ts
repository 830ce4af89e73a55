// Adds the headers from XSLConfig.xml or .htaccess to a response, except those that would break it or make a private one cacheable.
import type { FastifyReply } from 'fastify';
import { RESERVED_HEADER } from '../../config/headers.js';
import { WML_TYPE, type Content, type Page } from '../../render/page.js';
import type { ResponseHeaders } from '../../sources/files/htaccess/headers.js';
import type { Headers } from '../../sources/origin/headers.js';
import { withStyleAllowed } from '../proxy/style-policy.js';

const CACHING_HEADER = /^(.*cache-control|expires|surrogate-control|x-accel-expires)$/;

const pending = new WeakMap<FastifyReply, ResponseHeaders>();

/** Stores the headers for a reply. `addSiteHeaders` adds them once the status and content type are known. */
export function setSiteHeaders(reply: FastifyReply, headers: ResponseHeaders | undefined): void {
  if (headers) pending.set(reply, headers);
}

export function getSiteHeaders(reply: FastifyReply): ResponseHeaders | undefined {
  return pending.get(reply);
}

/**
 * Call this after setting the reply's status and other headers. Pass `content` if Trifold made the body.
 * `isPersonal` means that the response may be meant for this visitor alone, although its headers do not say so.
 */
export function addSiteHeaders(
  reply: FastifyReply,
  content?: Content | Page,
  isPersonal = false,
): FastifyReply {
  const given = pending.get(reply);
  if (!given) return reply;
  const { statusCode } = reply;
  const isSuccess = statusCode < 300 || statusCode === 304;
  const mustNotBeShared =
    statusCode >= 400 ||
    /private|no-store/.test(String(reply.getHeader('cache-control'))) ||
    reply.hasHeader('set-cookie') ||
    // Authorization means that the visitor logged in at a front proxy, so a CDN must not cache the response.
    (reply.request.headers.authorization !== undefined &&
      !/\bprivate\b(?!=)/i.test(String(given.always['cache-control']))) ||
    isPersonal;
  const isAllowed = ([name, values]: [string, string[]]): boolean => {
    if (CACHING_HEADER.test(name)) return !mustNotBeShared || /\bno-store\b/i.test(values.join());
    // A WAP gateway forwards every header over a slow link, so a deck gets only essential ones.
    return !RESERVED_HEADER.test(name) && content?.mediaType !== WML_TYPE;
  };
  const wanted = Object.entries({ ...(isSuccess && given.onSuccess), ...given.always }).filter(isAllowed);
  let headers: Headers = Object.fromEntries(
    wanted.map(([name, values]) => [name, values.length > 1 ? values : values[0]]),
  );
  // The site's Content-Security-Policy was not written with the built-in view's inline style in mind.
  if (content && 'hash' in content && content.hasOwnStyle) headers = withStyleAllowed(headers, content);
  return reply.headers(headers);
}
