import type { FastifyReply } from 'fastify';
import { faultOf } from '../../engine/errors.js';
import { Query, withOnlyParameters, withoutParameters } from '../../render/query.js';
import { selectStylesheetHref } from '../../engine/xml/stylesheet-links.js';
import { MEGABYTE } from '../../engine/units.js';
import { isXml, allowsTransform } from '../../sources/origin/headers.js';
import type { OriginRequest, OriginResponse } from '../../sources/origin/origin.js';
import type { ProxyContext } from '../http/context.js';
import { releaseOnClose, sendDownloaded, sendOneOff } from './respond.js';
import type { Site } from '../site/site.js';
import { wantsXml, type Ask } from '../ask.js';
import { handle } from '../handle.js';
import {
  decideByProlog,
  hasRouteForAll,
  mayBecomePage,
  createOriginSource,
  peekStart,
} from './candidates.js';
import { DOWNLOAD_QUEUE_KEY, downloadBody } from './download.js';
import { HTML_PROLOG } from '../../render/jobs/html-file.js';
import { inspectAndRelay } from './pass-on.js';

/** Whether a response can be transformed but cannot be fetched again by a GET, as with an error or a form's result. */
export function isOneOff(site: Site, ask: Ask, method: string, { status, headers }: OriginResponse): boolean {
  if (isXml(headers) && hasRouteForAll(site, ask))
    return method !== 'HEAD' && ![204, 206, 304].includes(status) && (method !== 'GET' || status >= 300);
  const isShown =
    method === 'POST'
      ? [200, 201, 202, 203].includes(status) || status >= 400
      : method === 'GET' && status >= 400;
  return isShown && mayBecomePage(headers, '', site.mount) && allowsTransform(headers);
}

/**
 * Transforms an error response or a form's result. Under a route with for="all", this happens for every client.
 * Elsewhere it happens only for a browser, and only if the response names a stylesheet or is HTML to convert.
 */
export async function answerOneOff(
  context: ProxyContext,
  reply: FastifyReply,
  asked: OriginRequest,
  response: OriginResponse,
): Promise<FastifyReply> {
  const { site, asks, parameters, upstream } = context;
  const { request } = reply;
  const ours = parameters.listStandard(asked.target);
  const own = asks.readWith(request, new Query(withOnlyParameters(asked.target, ours)));
  const ask: Ask = {
    ...own,
    query: new Query(''),
    format: own.format === 'xml' ? 'xml' : undefined,
    overrides: { isUnrepeatable: true },
  };
  const mustTransform = isXml(response.headers) && hasRouteForAll(site, ask);
  const { client } = ask;
  const pass = (unread: OriginResponse): FastifyReply | Promise<FastifyReply> =>
    inspectAndRelay(context, reply, asked, unread, request.method === 'GET' ? client : undefined);
  const isTooLarge = Number(response.headers['content-length']) > site.limits.maxDocumentMb * MEGABYTE;
  if (!mustTransform && (/program|crawler/.test(client.reader) || wantsXml(ask) || isTooLarge))
    return pass(response);

  releaseOnClose(reply, response);
  const [prolog, unread] = await peekStart(response, upstream.origin);
  const isHtml = prolog === HTML_PROLOG;
  const path = withoutParameters(asked.target, ours).slice(1);
  if (
    !prolog ||
    !(mustTransform || isHtml || selectStylesheetHref(prolog.stylesheetLinks, client.device !== 'PC'))
  )
    return pass(unread);
  if ((await decideByProlog(site, ask, path, prolog)).kind !== 'page') return pass(unread);
  if (!mustTransform && !site.scheduler.queue.makeRoomFor(DOWNLOAD_QUEUE_KEY)) {
    request.log.warn(
      { url: request.url },
      'the document is sent as it is: too many pages are waiting (max-waiting)',
    );
    return pass(unread);
  }
  const download = await downloadBody(context, unread, prolog);
  const source = createOriginSource(site, ask, path, download, true);
  try {
    const answer = await handle(site, ask, source);
    if (answer.kind === 'page') return await sendOneOff(reply, answer, response, site.mount);
  } catch (error) {
    if (mustTransform) throw error;
    // The origin has already processed the form, so its response must reach the client even if the transform fails.
    const fault = faultOf(error);
    request.log.error(fault, `the document is sent as it is: ${fault.cause}`);
  }
  if (!isHtml) await site.guard.assertSendable(source, download, true);
  return sendDownloaded(reply, download, response, site.mount);
}
