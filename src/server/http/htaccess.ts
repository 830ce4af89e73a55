// Follows the Redirect and Header lines of a plain folder's .htaccess files.
import type { FastifyReply } from 'fastify';
import { publicError } from '../../engine/errors.js';
import { publicUrl, withPrefix } from '../../sources/files/mount.js';
import type { Context } from './context.js';
import { sendError } from './errors.js';
import { addSiteHeaders, setSiteHeaders } from './site-headers.js';

/** Records the .htaccess headers for a path, and sends its redirect or 410 if any. Returns true if it responded. */
export async function followHtaccess(context: Context, path: string, reply: FastifyReply): Promise<boolean> {
  const { site } = context;
  const { redirect, headers } = await site.webRoot.readDirectives(path);
  setSiteHeaders(reply, headers);
  if (!redirect) return false;
  const { status, location } = redirect;
  if (location === undefined) {
    sendError(context, publicError('not-found', 'This address has been removed.'), reply, { status });
    return true;
  }
  const { prefix, search } = context.asks.read(reply.request);
  // Apache prepends its own host to a path, so a path that starts with "//" must not redirect to another host.
  const target = location.startsWith('/')
    ? publicUrl({ ...site.mount, basePath: prefix }, withPrefix('', location))
    : location;
  const url = search && !target.includes('?') ? target.replace(/(?=#|$)/, () => `?${search}`) : target;
  addSiteHeaders(reply.code(status)).redirect(url, status);
  return true;
}
