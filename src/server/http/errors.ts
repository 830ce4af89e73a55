import type { FastifyReply, FastifyRequest } from 'fastify';
import { asTrifoldError, faultOf, messageOf } from '../../engine/errors.js';
import { getRelativeRoot } from '../../sources/files/catalog-list.js';
import { withShownNames, type SiteLayout } from '../../sources/files/layout.js';
import { buildErrorPage } from '../../render/error-page.js';
import { ERRORS } from '../../render/error-texts.js';
import { writeRequestLine } from './access-log.js';
import type { Context } from './context.js';
import { explain } from '../admin/dev/explain.js';
import { markNegotiated, sendContent } from './send.js';
import { writeForcedQuery } from '../ask.js';

export type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<FastifyReply> | undefined;

/**
 * Wraps a handler's rejections in TrifoldError, since our error handler leaves other errors to the host application.
 */
export function wrapErrors(handler: Handler): Handler {
  return (request, reply) =>
    handler(request, reply)?.catch((error: unknown) => {
      throw asTrifoldError(error);
    });
}

/** The unescaped path that a catch-all route matched. A request that matched no route has no parameters. */
export function getWildcardPath({ params }: FastifyRequest): string {
  return (params as { '*'?: string } | null)?.['*'] ?? '';
}

export function logError(error: unknown, request: FastifyRequest, layout: SiteLayout): void {
  const { code, file, line, cause } = faultOf(error);
  const unexpected = code === 'internal-error' ? ((error as Error).cause ?? error) : undefined;
  const level = ERRORS[code].status < 500 ? 'warn' : 'error';
  writeRequestLine(request, (fields) => {
    withShownNames(request.log, layout)[level](
      { ...fields, code, file, line, cause, err: unexpected },
      messageOf(error),
    );
  });
}

/** Logs an error and sends an error page as HTML or WML. The page shows the cause only with --dev. */
export function sendError(
  { site, asks, explainsErrors }: Context,
  error: unknown,
  reply: FastifyReply,
  { home, status }: { home?: string; status?: number } = {},
): FastifyReply {
  const fault = faultOf(error);
  const { code } = fault;
  // The browser asks again each second, and the log already says what is compiling.
  if (code === 'compiling') reply.header('refresh', '1');
  else logError(error, reply.request, site.layout);

  const { client } = asks.read(reply.request);
  const root =
    home ??
    (site.mount.basePath ? `${site.mount.basePath}/` : getRelativeRoot(getWildcardPath(reply.request)));
  const config = site.config.current();
  const language = client.languages?.[0] ?? config.languages[0];
  markNegotiated(reply.code(status ?? ERRORS[code].status), { client, config, language });
  // These headers may have been set for a body that could not be sent.
  for (const name of ['content-encoding', 'content-disposition', 'content-range', 'etag'])
    reply.removeHeader(name);
  if (code === 'busy' || code === 'compiling') reply.header('retry-after', '1');
  if (code === 'method-not-allowed') reply.header('allow', 'GET, HEAD');
  return sendContent(
    reply,
    buildErrorPage(fault, {
      profile: site.profile(client.device),
      abilities: client.abilities,
      homeUrl: [root, writeForcedQuery(client)].filter(Boolean).join('?'),
      language,
      accent: config.look?.accent,
      explanation: explainsErrors ? explain(site, fault) : undefined,
    }),
  );
}
