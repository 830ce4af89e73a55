// Adds the headers that a site's owner has asked for to a response, without letting them break it or expose it.
import type { FastifyReply } from 'fastify';
import { WML_TYPE, type Content, type Page } from '../../render/page.js';
import type { ResponseHeaders } from '../../sources/files/htaccess/headers.js';
import type { Headers } from '../../sources/origin/headers.js';
import { withStyleAllowed } from '../proxy/style-policy.js';

/** These describe the body, its framing or how it was chosen, which only the server knows. */
const RESERVED =
  /^(vary|content-(type|length|encoding|range)|transfer-encoding|connection|keep-alive|upgrade|te|trailer|accept-ranges|etag|last-modified|date|location|x-trifold-.*)$/;
const ABOUT_CACHING = /^(.*cache-control|expires|surrogate-control|x-accel-expires)$/;

const pending = new WeakMap<FastifyReply, ResponseHeaders>();

/** Notes the headers for a reply. They are added when its status and type are known. */
export function setSiteHeaders(reply: FastifyReply, headers: ResponseHeaders | undefined): void {
  if (headers) pending.set(reply, headers);
}

export function getSiteHeaders(reply: FastifyReply): ResponseHeaders | undefined {
  return pending.get(reply);
}

/** Call when the reply has its status and its own headers. `content` is given for a body that is no static file. */
export function addSiteHeaders(reply: FastifyReply, content?: Content | Page): FastifyReply {
  const given = pending.get(reply);
  if (!given) return reply;
  const { statusCode } = reply;
  const isSuccess = statusCode < 300 || statusCode === 304;
  const mustNotBeShared =
    statusCode >= 400 || /private|no-store/.test(String(reply.getHeader('cache-control')));
  const isAllowed = ([name, values]: [string, string[]]): boolean => {
    if (ABOUT_CACHING.test(name)) return !mustNotBeShared || /\bno-store\b/i.test(values.join());
    // A gateway sends every header over the air, so a deck gets only those that it needs.
    return !RESERVED.test(name) && content?.mediaType !== WML_TYPE;
  };
  const wanted = Object.entries({ ...(isSuccess && given.onSuccess), ...given.always }).filter(isAllowed);
  let headers: Headers = Object.fromEntries(
    wanted.map(([name, values]) => [name, values.length > 1 ? values : values[0]]),
  );
  // The site's Content-Security-Policy was not written with the built-in view's inline style in mind.
  if (content && 'hash' in content && content.hasOwnStyle) headers = withStyleAllowed(headers, content);
  return reply.headers(headers);
}
