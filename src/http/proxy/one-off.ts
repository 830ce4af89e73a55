import type { FastifyReply } from 'fastify';
import { DEVICE_CLASSES } from '../../config/model.js';
import { faultOf } from '../../errors.js';
import { Query, withOnly, withoutParameters } from '../../page/query.js';
import { linkFor } from '../../site/instruction.js';
import { MEGABYTE } from '../../units.js';
import { peekProlog } from '../../upstream/body.js';
import { isXml, mayChange } from '../../upstream/headers.js';
import type { OriginResponse } from '../../upstream/origin.js';
import type { Upstream } from '../../upstream/upstream.js';
import { clientFor, pageRequest } from '../client.js';
import type { Context } from '../context.js';
import { relay, releaseWith, sendDownloaded, sendOneOff } from './respond.js';

/** Whether a browser would show this answer, though no later GET of the address gives it again. */
export function isOneOff(method: string, { status, headers }: OriginResponse): boolean {
  const isShown =
    method === 'POST'
      ? [200, 201, 202, 203].includes(status) || status >= 400
      : method === 'GET' && status >= 400;
  return isShown && isXml(headers) && mayChange(headers);
}

/** Transforms an error or the answer to a form, if it names a stylesheet and goes to a browser. */
export async function answerOneOff(
  { site, clients, parameters }: Context,
  upstream: Upstream,
  reply: FastifyReply,
  target: string,
  response: OriginResponse,
): Promise<FastifyReply> {
  const { request } = reply;
  const query = new Query(withOnly(target, parameters.standard(target)));
  const forced = query.validChoice('profile', DEVICE_CLASSES);
  const client = clientFor(clients, request, forced);
  const pass = (unread: OriginResponse): FastifyReply =>
    relay(reply, unread, upstream.origin, site.mount, request.method === 'GET' ? client : undefined);
  const isTooLarge = Number(response.headers['content-length']) > site.limits.maxDocumentMb * MEGABYTE;
  if (!client.browser || client.wantsXml || query.has('raw') || isTooLarge) return pass(response);

  releaseWith(reply, response);
  const [prolog, unread] = await upstream.origin.inTime(response.body, () => peekProlog(response));
  const asked = pageRequest(
    withoutParameters(target, parameters.standard(target)).slice(1),
    request,
    client,
    forced,
  );
  if (!prolog || !linkFor(prolog, client.device) || !(await site.transforms(prolog, asked)))
    return pass(unread);

  if (!site.mayDownload()) {
    request.log.warn(
      { url: request.url },
      'the document is sent as it is: too many pages are waiting (max-waiting)',
    );
    return pass(unread);
  }
  const download = await site.download(upstream, unread, prolog);
  // The origin has acted on the form by now, so its answer must arrive even if no page can be made of it.
  const page = await site
    .page({ ...asked, download, isOneOff: true, hasNoAddress: true })
    .catch((error: unknown) => {
      const fault = faultOf(error);
      request.log.error(fault, `the document is sent as it is: ${fault.cause}`);
      return undefined;
    });
  return page
    ? sendOneOff(reply, page, client, response, site.mount)
    : sendDownloaded(reply, download, response, site.mount);
}
