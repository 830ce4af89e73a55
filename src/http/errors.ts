import type { FastifyReply } from 'fastify';
import { DEVICE_CLASSES } from '../config/model.js';
import { ERRORS, faultOf, messageOf } from '../errors.js';
import { errorPage } from '../output/error-page.js';
import { rootFrom } from '../render/catalog-list.js';
import { clientFor } from './answer.js';
import type { Context } from './context.js';
import { Query } from './query.js';
import { markNegotiated, sendContent } from './send.js';

/** Logs the cause, and answers with a page in the client's own markup that does not show it. */
export function sendError({ site, clients }: Context, error: unknown, reply: FastifyReply): FastifyReply {
  const { url, log, params } = reply.request;
  const fault = faultOf(error);
  const { code, file, line, cause } = fault;
  const { status } = ERRORS[code];
  const unexpected = code === 'internal-error' ? error : undefined;
  log[status < 500 ? 'warn' : 'error']({ url, code, file, line, cause, err: unexpected }, messageOf(error));

  // This parameter may be the very thing that is wrong.
  const forced = new Query(url).validChoice('profile', DEVICE_CLASSES);
  const client = clientFor(clients, reply.request, forced);
  const path = (params as Record<string, string | undefined> | null)?.['*'] ?? '';
  const root = site.mount.basePath ? `${site.mount.basePath}/` : rootFrom(path);
  markNegotiated(reply.code(status), client);
  if (code === 'busy') reply.header('retry-after', '1');
  if (code === 'method-not-allowed') reply.header('allow', 'GET, HEAD');
  return sendContent(
    reply,
    errorPage(fault, site.profile(client.device), root + (forced ? `?profile=${forced}` : '')),
  );
}
